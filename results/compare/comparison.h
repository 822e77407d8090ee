/* Two results, row by row. docs/reports.md describes the document and the method. */
#pragma once

#include "results/compare/conditions.h"

#include <stdio.h>

/* Without `figures`, it takes those of the limits, or else the usual ones; their bounds are not used. NULL if the
 * results cannot be compared. */
json_t *comparison_make(const json_t *base, const json_t *other, const struct conditions *figures,
                        const struct conditions *limits, struct error *error);

void comparison_print(FILE *out, const json_t *comparison);
