/* Two results, row by row. docs/reports.md describes the document and the method. */
#pragma once

#include "results/compare/conditions.h"
#include "results/table/table.h"

#include <stdio.h>

/* The chance that any interval of a whole comparison misses its true ratio. */
#define COMPARISON_RISK 0.05

/* Either side is a result or a series. Without `figures`, it takes those of the limits, or else the usual ones; their
 * bounds are not used. NULL if the two cannot be compared. */
json_t *comparison_make(json_t *base, json_t *other, const struct conditions *figures, const struct conditions *limits,
                        struct error *error);

/* One entry of a comparison's `rows`, without its name. `risk` is the chance that its interval misses. */
json_t *comparison_of_figure(const struct figure *figure, const json_t *base_row, const json_t *other_row, double risk);

/* How many of its rows have that verdict. */
size_t comparison_count(const json_t *comparison, const char *verdict);

/* A sentence on the rows that are "faster" or "slower", with the largest such change. Empty if there is none. */
const char *comparison_change_text(struct arena *arena, const json_t *comparison, const char *verdict);

/* The figures of one of its rows, with their ratio and its interval. */
extern const struct column comparison_columns[];

void comparison_print(FILE *out, const json_t *comparison);
