/* The lines that every test's text starts and ends with. */
#pragma once

#include "results/text/table_printer.h"

/* From the title to the payload; the test adds its own lines, and then the path. */
void heading_print_start(FILE *out, const json_t *result);
void heading_print_path(FILE *out, const json_t *result);

/* Each subscriber's totals, and how the test ended. */
void heading_print_ending(FILE *out, const json_t *result);

/* The parts of those that a market test has too: from the transport to the wait; and the last line. */
void heading_print_setup(FILE *out, const json_t *result);
void heading_print_outcome(FILE *out, const json_t *result);
