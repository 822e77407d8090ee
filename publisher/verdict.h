/* Whether a stream sustained its rate, and why not. */
#pragma once

#include "results/result.h"

struct bounds {
    uint64_t max_p99_ns, max_mean_ns; /* 0 for none */
    uint64_t min_timed;
};

/* Reads a throughput row, and gives it `reached`, `sustained` and `reason`. Returns `sustained`. */
bool verdict_judge(json_t *row, const struct bounds *bounds);
