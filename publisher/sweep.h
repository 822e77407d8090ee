/* The latency test: each size in turn, for each reliability, after a baseline where one is needed. */
#pragma once

#include "base/watcher.h"
#include "publisher/plan.h"
#include "results/sample_file.h"

/* Where a run puts what it finds. All of it is valid after a failure too. */
struct findings {
    json_t *result;
    struct notes *warnings;
    struct sample_file *samples; /* or NULL */
    const struct watcher *watcher;
};

bool sweep_run(const struct plan *plan, const struct findings *findings, struct error *error);
