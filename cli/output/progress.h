/* The progress of a series of runs, with the time that remains. */
#pragma once

#include "cli/output/console.h"

struct progress {
    struct console console;
    size_t done, total;
    double remaining_ns; /* as of the start of this run; negative while there is nothing to judge by */
    double spent_ns;     /* on the runs before it */
    uint64_t start_ns;
    char activity[256];
};

/* Announces a run where there is no terminal to draw on. */
void progress_begin(struct progress *progress, const char *activity, double remaining_ns);

/* As child_run's tick, with the progress as its context. */
void progress_draw(void *context);

/* Returns how long the run took. */
double progress_end(struct progress *progress);
