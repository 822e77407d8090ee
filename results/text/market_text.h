/* A market result as plain text, printed as it grows. */
#pragma once

#include "results/text/table_printer.h"

/* Starts zeroed but for table.out. */
struct market_text {
    struct table_printer table;
    size_t rows_printed;
    enum { MARKET_NOTHING, MARKET_HEADING, MARKET_INTERVALS, MARKET_ROWS } printing;
};

void market_text_interval(struct market_text *text, const json_t *result, const json_t *interval);

/* Prints the rows of a ladder or a search as they come. Those of a single run wait for the end. */
void market_text_update(struct market_text *text, const json_t *result);
void market_text_finish(struct market_text *text, const json_t *result);
