/* The last lines of a test: what it found, and whether it succeeded. */
#pragma once

#include "results/model/result.h"

#include <stdio.h>

/* Prints nothing for a test that has no row. */
void outcome_print(FILE *out, const json_t *result);

/* What several results found between them, such as the cells of a plan. */
void outcome_print_several(FILE *out, const json_t *results);
