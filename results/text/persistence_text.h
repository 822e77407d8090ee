/* The lines and tables that a persisted throughput test adds. Other results get none. */
#pragma once

#include "results/text/table_printer.h"

void persistence_text_heading(FILE *out, const json_t *result);
void persistence_text_tables(struct table_printer *printer, const json_t *result);
