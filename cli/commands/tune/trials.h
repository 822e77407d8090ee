/* Runs the trials of a search, each as a whole test in fresh processes, and shows the progress. */
#pragma once

#include "cli/commands/tune/request.h"
#include "cli/output/console.h"
#include "tune/findings.h"

struct trials {
    const struct request *request;
    struct tuning *tuning;
    const char *folder; /* for each trial's settings file */
    struct console *console;
    struct error *error; /* set by a signal, or if a file cannot be written */
    json_t *log;         /* a result's `trials` */
    json_t *last;        /* the whole result of the latest trial */
    uint64_t started_ns;
    size_t rows;                /* in one trial */
    uint64_t length_ns, warmup; /* of each row */
    uint64_t slowest_start_ns;
    const char *extra_option; /* or NULL */
    enum stage stage;
    char activity[128];
};

/* The tournament's runner, with the trials as its context. */
trial_runner trials_run;

/* Call it before the pilot, with 0, and after it, with how long that took. */
void trials_choose_length(struct trials *trials, uint64_t pilot_ns);

/* Writes the start's settings with these changes. It is as private as the most private of the start's files. */
bool trials_write_settings(const struct request *request, const char *path, const json_t *changes, const char *heading,
                           struct error *error);
