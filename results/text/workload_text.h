/* The tables and closing lines about the user's workload, in a latency or a throughput test. */
#pragma once

#include "results/text/table_printer.h"

void workload_print_cpu(struct table_printer *printer, const json_t *result);

/* Of deadlines and loads. */
void workload_print_tables(struct table_printer *printer, const json_t *result);
void workload_print_answers(FILE *out, const json_t *result);
