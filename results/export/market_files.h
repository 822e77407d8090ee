/* The statistics and summary files of the ETA PerfTools' ConsPerf, ProvPerf and NIProvPerf, in their columns and
 * labels. */
#pragma once

#include "base/io/output.h"
#include "results/export/eta_layout.h"

enum { MARKET_FILES = 8 };

/* Starts zeroed but for the layout. */
struct market_files {
    enum { LAYOUT_CONSUMER, LAYOUT_PROVIDER, LAYOUT_NON_INTERACTIVE } layout;
    struct output statistics[MARKET_FILES]; /* one for each thread */
    size_t count;
    struct eta_usage usage;
};

bool market_files_open_statistics(struct market_files *files, const char *path, struct error *error);
void market_files_add(struct market_files *files, const json_t *interval);

/* Commits the statistics and, unless its path is NULL, writes the summary. With no interval, it writes neither. */
bool market_files_close(struct market_files *files, const char *summary_path, const json_t *result,
                        struct error *error);
