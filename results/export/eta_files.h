/* The statistics and summary files of the ETA PerfTools' TransportPerf, in its columns and labels. */
#pragma once

#include "base/io/output.h"
#include "results/export/eta_layout.h"

/* Starts zeroed. */
struct eta_files {
    struct output statistics; /* unless its file is NULL */
    double seconds, sent, sent_bytes, received, received_bytes;
    double timed, latency_squares;
    struct eta_range latency_us;
    struct eta_usage usage;
};

bool eta_files_open_statistics(struct eta_files *files, const char *path, struct error *error);

void eta_files_add(struct eta_files *files, const json_t *interval);

/* Commits the statistics and, unless its path is NULL, writes the summary. With no interval, it writes neither. */
bool eta_files_close(struct eta_files *files, const char *summary_path, const json_t *config, struct error *error);
