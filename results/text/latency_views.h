/* The tables that need a whole latency result: one-way times, and series side by side. */
#pragma once

#include "base/text.h"
#include "results/text/table_printer.h"

/* A series is a run of rows that differ only in size. */
bool latency_starts_series(const json_t *rows, size_t index);
struct label latency_series_label(const json_t *row);

/* Service and one-way times. */
void latency_print_times(struct table_printer *printer, const json_t *result);

/* The tables that set rows side by side. They answer the user's question, so they come last. */
void latency_print_comparisons(struct table_printer *printer, const json_t *result);
