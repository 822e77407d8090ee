/* One stream at one size and rate: runs it, reports its intervals, drains it, and adds its rows to the result. */
#pragma once

#include "publisher/throughput/stream_row.h"
#include "publisher/throughput/verdict.h"
#include "stream/end.h"
#include "stream/interval.h"

struct trials {
    const struct run_config *config;
    const struct findings *findings;
    struct session session;
    struct stream_end end;
    struct persistence *persistence; /* or NULL */
    bool loaded;                     /* links are opened with the run's loads */
    struct trial_handler {
        struct session *session;
        size_t connection;
        struct sink *sink;
    } handlers[MAX_CONNECTIONS];
    /* What the subscriber asks for in a two-way test. */
    ddsweep_Flow backward;
    bool echoer_reflects;
    bool of_octets; /* for comparison with the user's type, so subscribers leave it out of their totals */
    uint64_t interval_ns;
    /* Of the trial that is running. */
    ddsweep_Step step;
    struct direction forward_times, backward_times;
    struct interval_meter meter;
    json_t *intervals;
    uint64_t drain_ns; /* messages were still arriving this long after the last was sent */
    bool ran_to_its_end;
    struct stream_misses {
        struct misses judged, one_way; /* by the row's latency, and by the measured one-way time */
        uint64_t due, in_intervals;
    } misses;
    double progress, progress_per_trial;
};

/* Whether every subscriber from 1 to `last_cookie` is proven to have the publisher's clock. */
bool trials_share_clock(const struct trials *trials, uint32_t last_cookie);

bool trials_connect(struct trials *trials, const struct link_config *link, struct error *error);
bool trials_disconnect(struct trials *trials, struct error *error);

/* `row` gets the row of the publisher's flow, which the result owns, or NULL. A trial that fails keeps its rows. */
bool trial_run(struct trials *trials, const ddsweep_Flow *flow, const struct bounds *bounds, const char *kind,
               json_t **row, struct error *error);
