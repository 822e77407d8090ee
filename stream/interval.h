/* What happened since the last look at a running stream, as JSON for the console and the statistics file. */
#pragma once

#include "results/model/result.h"
#include "results/stats/histogram.h"
#include "transport/flow.h"

/* Running totals of a step. */
struct reading {
    uint64_t clock_ns, cpu_ns, resident_bytes;
    uint64_t sent, sent_bytes, received, received_bytes, lost;
};

/* Starts zeroed. */
struct interval_meter {
    struct reading last;
    uint64_t start_ns;
    uint64_t return_leg_ns; /* comes off the latency; 0 after the start */
};

/* `start_ns` is when the timed messages begin. */
void interval_meter_start(struct interval_meter *meter, uint64_t start_ns);

/* Closes an interval. `method` says what kind of latency it is. */
json_t *interval_close(struct interval_meter *meter, const struct reading *now, const struct histogram *latency,
                       const char *method);

/* The same from one end's own tally: what it sent, what it received, and the latency that it could time. */
json_t *interval_close_own(struct interval_meter *meter, const ddsweep_Step *step, bool is_publisher,
                           const ddsweep_Tally *tally);
