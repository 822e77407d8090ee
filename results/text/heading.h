/* The lines that every test's text starts and ends with. */
#pragma once

#include "results/model/result.h"

#include <stdio.h>

/* From the title to the payload; the test adds its own lines, and then the path. */
void heading_print_start(FILE *out, const json_t *result);
void heading_print_path(FILE *out, const json_t *result);

/* Each subscriber's totals, and where messages were lost. */
void heading_print_ending(FILE *out, const json_t *result);

/* For a market test, which has its own title: the lines from `transport` to `wait`. */
void heading_print_setup(FILE *out, const json_t *result);
