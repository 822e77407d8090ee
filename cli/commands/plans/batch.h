/* Runs the cells of a plan, a repetition of each in turn, for `ddsweep run` and for lists on the command line. */
#pragma once

#include "cli/output/progress.h"
#include "cli/plan/results_dir.h"

struct job {
    const struct cell *cell;
    struct label stem; /* of its files in the folder */
    json_t *runs;
    bool failed;
    double took_ns; /* its last run; 0 if it has had none */
};

/* Starts zeroed. */
struct batch {
    struct plan plan;
    const struct results_dir *folder; /* where each run is saved as it ends; or NULL */
    struct job *jobs;                 /* one for each cell */
    struct notes warnings;
    struct progress progress;
};

/* Makes the jobs, once the plan is there. */
void batch_start(struct batch *batch);

/* Goes on past a cell that fails. The error is for a signal, or a run that cannot be saved. */
void batch_run(struct batch *batch, struct error *error);

/* Gives each warning of the results once, after the labels of those that have it unless all do. */
void batch_warn(struct batch *batch, const json_t *results);

size_t batch_count_failures(const struct batch *batch);
void batch_free(struct batch *batch);

size_t job_runs_left(const struct job *job);

/* Of a job with at least one run. Unless it is `pooled`, that is the only one, and its rows list no repetitions. If
 * runs are missing, the result takes its status from `cause`. */
json_t *job_result(const struct job *job, bool pooled, const struct error *cause);
