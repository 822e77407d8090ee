/* Finished results as plain text. */
#pragma once

#include "results/model/result.h"

#include <stdio.h>

/* The tables of whatever test it is. */
void text_print_result(FILE *out, const json_t *result);

/* One table over many results, such as a plan's, with the first and last row of each. */
void text_print_overview(FILE *out, const json_t *results);

/* With its warnings and its error; if `named`, under its label. */
void text_print_saved(FILE *out, const json_t *result, bool named);

/* A test's result without the lines of outcome_print, for a caller that has warnings to put in between. */
void text_print_tables(FILE *out, const json_t *result);
