/* Cuts a run into intervals, and describes each as JSON for the console, the statistics file and the result. */
#pragma once

#include "results/model/result.h"
#include "results/stats/histogram.h"
#include "transport/flow.h"

/* Counts since the start, as read at the end of an interval. */
struct interval_totals {
    uint64_t clock_ns, cpu_ns, resident_bytes;
    uint64_t sent, sent_bytes, received, received_bytes, lost;
};

/* Starts zeroed. */
struct interval_meter {
    struct interval_totals last;
    uint64_t start_ns;
    uint64_t return_leg_ns; /* is subtracted from each latency; interval_meter_start resets it */
};

/* `start_ns` is when the timed messages begin. */
void interval_meter_start(struct interval_meter *meter, uint64_t start_ns);

/* The first end of an interval after `now_ns`, on the grid of `end_ns`, which has passed. Missed ends are skipped. */
uint64_t interval_next_end_ns(uint64_t end_ns, uint64_t length_ns, uint64_t now_ns);

/* Every interval's object starts with its end and its duration, and has the process's CPU and memory use after the
 * test's own counts. Neither function moves the meter on: set `last` to do that. */
json_t *interval_describe_span(const struct interval_meter *meter, const struct interval_totals *now);
void interval_describe_usage(json_t *interval, const struct interval_meter *meter, const struct interval_totals *now);

/* Takes the interval over. A result keeps only its first intervals, so that memory does not grow with the run; the
 * statistics file has them all. */
void interval_keep(json_t *kept, json_t *interval);

/* Describes an interval of a stream, and starts the next. `method` says what kind of latency it is. */
json_t *interval_close(struct interval_meter *meter, const struct interval_totals *now, const struct histogram *latency,
                       const char *method);

/* The same from one end's own tally: what it sent, what it received, and the latency that it could time. */
json_t *interval_close_own(struct interval_meter *meter, const ddsweep_Step *step, bool is_publisher,
                           const ddsweep_Tally *tally);
