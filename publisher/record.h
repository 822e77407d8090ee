/* Writes what a session knows into a result: the path, the QoS and the subscribers' counts. */
#pragma once

#include "publisher/session.h"
#include "results/result.h"

/* What is known before anyone joins. */
void record_plan(json_t *result, const struct plan *plan);

void record_members(json_t *result, const struct roster *roster);

/* Keeps the worst verdict of the run. */
void record_path(json_t *result, const struct session *session);

/* Gives the row each subscriber's tally of the last step and, unless `result` is NULL, adds it to the run's totals. */
void record_tallies(json_t *result, json_t *row, const struct session *session, uint64_t sent);
