/* What would help beyond Cyclone's settings: a sysctl, shared memory or polling. */
#pragma once

#include "tune/findings.h"

/* A change to the test that a few trials can try out. */
struct remedy {
    const char *option, *subject, *how;
};

enum { MAX_REMEDIES = 2 };

/* Those that the workload could have and has not. Returns how many. */
size_t remedies_to_try(const struct workload *workload, bool on_one_host, const struct remedy *list[MAX_REMEDIES]);

/* Adds it to the result's advice, unless its trials showed no clear gain. `score` is NAN if it was not tried. */
void remedies_advise(json_t *result, const struct tuning *tuning, const struct remedy *remedy, double score);

/* Adds the kernel's limits that the chosen settings met. `pooled` is the merged result of their trials, and
 * `on_this_host` says that this host's limits are those of the test. */
void remedies_advise_sysctls(json_t *result, const struct tuning *tuning, const json_t *pooled, bool on_this_host);
