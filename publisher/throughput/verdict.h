/* Whether a stream sustained its rate, and why not. */
#pragma once

#include "base/os/clock.h"
#include "results/model/result.h"

/* A backlog that stands is a rate not sustained, even if it does not grow. A shorter one may be the scheduler's. */
#define MOST_BACKLOG_NS (50 * MILLISECOND)

struct bounds {
    uint64_t max_p99_ns, max_mean_ns; /* 0 for none */
    uint64_t min_timed;
};

/* Gives a row its `backlog_ns`: how far behind the schedule its slowest receiver stayed. That is its median delay, less
 * `idle_ns`, which an empty path would explain; or `seen_ns`, which was found without timestamps, if that is more. */
void verdict_put_backlog(json_t *row, uint64_t idle_ns, uint64_t seen_ns);

/* Reads a throughput row, and gives it `reached`, `sustained` and `reason`. Returns `sustained`. */
bool verdict_judge(json_t *row, const struct bounds *bounds);
