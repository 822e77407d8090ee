/* --explain: measures one size on the chosen transport, and on the plainer transports beneath it (its floor, and null),
 * in interleaved rounds. */
#pragma once

#include "publisher/latency/step_runner.h"

/* How many times each size is measured. */
size_t explain_leg_count(const struct run_config *config);

/* Adds the size's row, with its `explain`, to the result. */
bool explain_size(struct step_runner *runner, const struct link_config *link, size_t size, struct error *error);
