/* The tables about several subscribers: measured one-way times, echoers compared, and latency against fan-out. */
#pragma once

#include "results/text/table_printer.h"

/* Each prints nothing for a result that has no such data. */
void fan_out_print_measured(struct table_printer *printer, const json_t *rows);
void fan_out_print_echoers(struct table_printer *printer, const json_t *result);
void fan_out_print_series(struct table_printer *printer, const json_t *result);
