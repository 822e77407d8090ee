/* Everything that a role shows and writes while it runs: the console, the tables, and the files of samples and
 * intervals. */
#pragma once

#include "cli/options/arguments.h"
#include "cli/output/console.h"
#include "results/export/eta_files.h"
#include "results/export/market_files.h"
#include "results/export/sample_file.h"
#include "results/text/latency_text.h"
#include "results/text/market_text.h"
#include "results/text/throughput_text.h"
#include "transport/transport.h"

struct reporter {
    const struct arguments *arguments;
    struct notes *warnings;
    json_t *result; /* NULL at a subscriber */
    struct console console;
    struct watcher watcher;
    bool prints, prints_intervals;
    struct latency_text latency;
    struct throughput_text throughput;
    struct market_text market;
    struct eta_files eta;
    struct market_files market_files;
    struct sample_file *samples, *latency_files[MAX_CONNECTIONS];
};

/* Close the files whatever the outcome. `connections` is the number of latency files, if any are asked for. */
bool reporter_open(struct reporter *reporter, const struct arguments *arguments, json_t *result, struct notes *warnings,
                   uint32_t connections, struct error *error);

void reporter_close_files(struct reporter *reporter, struct error *error);

/* Prints the last warnings, and the rest of a finished result. */
void reporter_finish(struct reporter *reporter);

/* Closes the files, saves the result, and prints the rest. A reporter that has a result must end with this call; if the
 * role hangs, the watchdog makes it. */
void reporter_conclude(struct reporter *reporter, struct error *error);
