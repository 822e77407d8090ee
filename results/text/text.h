/* Finished results as plain text. */
#pragma once

#include "results/model/result.h"

#include <stdio.h>

/* Of whatever test it is. Warnings go between the two, so that the finding is the last thing on the screen. */
void text_print_tables(FILE *out, const json_t *result);
void text_print_finding(FILE *out, const json_t *result);

/* One table over many results, such as a plan's, with the first and last row of each. */
void text_print_overview(FILE *out, const json_t *results);

/* With its warnings and its error; if `named`, under its label. */
void text_print_saved(FILE *out, const json_t *result, bool named);
