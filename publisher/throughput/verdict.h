/* Whether a stream sustained its rate, and why not. */
#pragma once

#include "base/os/clock.h"
#include "results/model/result.h"

/* A longer backlog fails a rate even if it does not grow. A shorter one may be only the scheduler's delay. */
#define MOST_BACKLOG_NS (50 * MILLISECOND)

struct bounds {
    uint64_t max_p99_ns, max_mean_ns; /* 0 for none */
    uint64_t min_timed;
};

/* Gives a row its `backlog_ns`: how far behind the schedule its slowest receiver stayed. That is its median delay, less
 * `idle_ns`, which an empty path would explain; or `seen_ns`, which was found without timestamps, if that is more. */
void verdict_put_backlog(json_t *row, uint64_t idle_ns, uint64_t seen_ns);

/* All that a verdict looks at. A figure that the row lacks is not `known`. */
struct stream_figures {
    bool complete;
    struct optional offered_rate; /* unknown when flat out */
    struct optional send_rate, achieved_rate, duration_ns;
    struct optional received, lost;
    struct optional backlog_ns, backlog_growth_ns;
    struct optional timed;                      /* the messages whose latency was measured */
    struct optional p99_ns, mean_ns;            /* unknown if none was, or if a derived one is not positive */
    struct optional reflected;                  /* only if the receiver reflects */
    struct optional stable_rate, out_of_flight; /* only with persistence */
};

/* From a throughput row, or a market's steady row. */
struct stream_figures verdict_read(const json_t *row);

struct verdict {
    enum { RATE_NOT_OFFERED, RATE_REACHED, RATE_NOT_REACHED } rate;
    bool sustained;
    char reason[128];
};

/* A stream that lacks a figure that the verdict needs is not sustained, and the reason names the figure. */
struct verdict verdict_of(const struct stream_figures *figures, const struct bounds *bounds);

/* Gives the row its verdict as `reached`, `sustained` and `reason`. Returns `sustained`. */
bool verdict_judge(json_t *row, const struct bounds *bounds);
