/* One step of the latency test as a row of the result. */
#pragma once

#include "publisher/pinger.h"

json_t *latency_row(const struct session *session, const struct step_plan *step, const struct step_outcome *outcome,
                    bool complete);

/* Adds the one-way distribution: by subtraction if there is a baseline row, and otherwise by halving. */
void latency_row_derive(json_t *row, const struct step_outcome *outcome, const json_t *baseline);

/* Fails a step that timed nothing, and warns of one that the clock could not resolve. */
bool latency_row_check(const struct session *session, const struct step_plan *step, const struct step_outcome *outcome,
                       struct error *error);
