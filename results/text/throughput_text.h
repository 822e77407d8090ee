/* A throughput result as plain text, printed as it grows. */
#pragma once

#include "results/text/table_printer.h"

/* Starts zeroed but for table.out. */
struct throughput_text {
    struct table_printer table;
    size_t rows_printed;
    enum { PRINTING_NOTHING, PRINTING_HEADING, PRINTING_INTERVALS, PRINTING_ROWS } printing;
};

/* `result` is NULL at a subscriber, which prints no heading. */
void throughput_text_interval(struct throughput_text *text, const json_t *result, const json_t *interval);

void throughput_text_update(struct throughput_text *text, const json_t *result);
void throughput_text_finish(struct throughput_text *text, const json_t *result);
