/* Results as documents for people. Each takes an array of results of any of the three tests, and a title or NULL. */
#pragma once

#include "results/model/result.h"

#include <stdio.h>

/* One file that needs no network. */
void page_write_html(FILE *out, const json_t *results, const char *title);
void page_write_markdown(FILE *out, const json_t *results, const char *title);
