/* A row of the latency test, merged from one step or from several of the same kind. */
#pragma once

#include "publisher/latency/pinger.h"
#include "publisher/session/processes.h"

/* Starts zeroed. Too large for a stack. */
struct latency_row {
    json_t *counts; /* all but the distributions */
    struct histogram round_trip, service;
    struct process_totals processes;
    /* By cookie, as histogram_export gives them; NULL where the clock is not shared. */
    char *one_way[MAX_SUBSCRIBERS + 1], *one_way_service[MAX_SUBSCRIBERS + 1];
};

/* Adds the session's last step. */
void latency_row_add(struct latency_row *row, const struct session *session, const struct ping_step *step,
                     const struct step_outcome *outcome);

/* Returns the row as JSON, or NULL if it has no step, and zeroes the struct. One way is derived by subtraction if there
 * is a baseline row, and otherwise by halving. */
json_t *latency_row_finish(struct latency_row *row, const json_t *baseline, bool complete);

/* Fails a step that timed nothing, in which a subscriber received nothing, or whose counts do not add up. Warns if the
 * clock is too coarse for its round trips. */
bool latency_row_check(const struct session *session, const struct ping_step *step, const struct step_outcome *outcome,
                       struct error *error);
