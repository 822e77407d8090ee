/* The result of `ddsweep tune` for people. The same sections make the plain text and the page. */
#pragma once

#include "results/model/figure.h"
#include "results/table/arena.h"

#include <stdio.h>

struct format;

static inline bool result_is_tuning(const json_t *result)
{
    return text_is(get_text(result, FIELD_TEST), "tune");
}

/* A search takes such a figure for each 1,000 messages. */
static inline bool figure_counts_messages(const struct figure *figure)
{
    return figure->kind == FIGURE_COUNT || figure->kind == FIGURE_MISSES;
}

void tuning_print_tables(FILE *out, const json_t *result);
void tuning_print_finding(FILE *out, const json_t *result);

/* `format` is HTML or Markdown. */
void tuning_write_page(FILE *out, const struct format *format, const json_t *results);

/* What came of the search, in a sentence or two. */
const char *tuning_finding(struct arena *arena, const json_t *result);

/* As figure_label, but a count is for each 1,000 messages. */
struct label tuning_figure_label(const struct figure *figure, double value);
