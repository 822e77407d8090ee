/* Measures one size on one link at a time, and turns the steps into rows. */
#pragma once

#include "publisher/latency/latency_row.h"
#include "publisher/latency/sweep.h"

enum purpose { FOR_RESULT, FOR_BASELINE, FOR_EXPLANATION };

struct step_runner {
    const struct run_config *config;
    const struct findings *findings;
    struct session session;
    struct pinger pinger; /* its outcome is that of the last step */
    struct latency_row row;
    uint64_t pings_done, pings_planned;
    bool loaded; /* links are opened with the run's loads */
    struct label activity;
};

/* Opens the link unless it is open, and times `count` round trips. Except FOR_EXPLANATION, they are added to the
 * pending row. Disconnect before measuring on another link. */
bool step_runner_measure(struct step_runner *runner, const struct link_config *link, size_t size, uint64_t count,
                         enum purpose purpose, struct error *error);

/* Moves the pending row, if there is one, to the result, which owns what is returned. */
json_t *step_runner_keep_row(struct step_runner *runner, enum purpose purpose, bool complete);

bool step_runner_disconnect(struct step_runner *runner, struct error *error);
