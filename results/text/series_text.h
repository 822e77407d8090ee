/* A series as plain text: each variant's own tables, and then all of them side by side. */
#pragma once

#include "results/model/result.h"

#include <stdio.h>

/* A live series gives its warnings on standard error, and so leaves them out here. */
void series_text_print_variants(FILE *out, const json_t *series, bool with_warnings);

/* What differs, what did not run, the side-by-side table and its verdict. */
void series_text_print_summary(FILE *out, const json_t *series);

/* The same for results of separate runs, but only for those that can be ranked against another. */
void series_text_print_rivals(FILE *out, const json_t *results);
