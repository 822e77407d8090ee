/* A latency result as plain text, printed as it grows. */
#pragma once

#include "results/text/table_printer.h"

/* Starts zeroed but for table.out. */
struct latency_text {
    struct table_printer table;
    size_t rows_printed;
};

/* Prints the rows that are new, and the heading before the first. */
void latency_text_update(struct latency_text *text, const json_t *result);

/* Prints all that remains of a finished result. */
void latency_text_finish(struct latency_text *text, const json_t *result);
