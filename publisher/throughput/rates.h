/* Tries a run's list of rates, or searches for the highest sustainable one, for any test that can run at a rate. */
#pragma once

#include "base/text.h"
#include "publisher/run_config.h"
#include "publisher/throughput/verdict.h"

struct rate_trial {
    uint64_t rate; /* of each connection; 0 is flat out */
    uint64_t duration_ns, least_stamp_rate;
    struct bounds bounds;
    const char *kind; /* the row's `trial`; NULL outside a search */
};

struct rate_test {
    const struct run_config *config;
    const struct findings *findings;
    uint64_t duration_ns, connections;
    struct label subject; /* completes messages, as in " at 76 B" */
    /* Runs a trial, and adds its row with a verdict to the result. `row` borrows that row. */
    bool (*run)(void *context, const struct rate_trial *trial, json_t **row, struct error *error);
    void *context;
};

bool rates_run(const struct rate_test *test, struct error *error);
