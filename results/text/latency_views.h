/* The tables that need a whole latency result: one-way times, and series side by side. */
#pragma once

#include "base/text.h"
#include "results/text/table_printer.h"

/* A series is a run of rows that differ only in size. */
bool latency_starts_series(const json_t *rows, size_t index);
struct label latency_series_label(const json_t *row);

void latency_print_views(struct table_printer *printer, const json_t *result);
