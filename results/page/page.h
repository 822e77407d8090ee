/* Results as documents for people. Each takes an array of results of any of the three tests, and a title or NULL. */
#pragma once

#include "results/model/result.h"

#include <stdio.h>

/* One file that needs no network. */
void page_write_html(FILE *out, const json_t *results, const char *title);
void page_write_markdown(FILE *out, const json_t *results, const char *title);

/* The page of the results that were compared, in HTML or Markdown, with what `compare` found. */
void page_write_comparison(FILE *out, bool as_html, const json_t *results, const json_t *comparison);
