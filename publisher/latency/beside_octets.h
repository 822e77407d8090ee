/* One size of the user's type, beside plain octets of that size. */
#pragma once

#include "publisher/latency/step_runner.h"

/* As step_runner_measure FOR_RESULT, and the pending row gets the octets' round trips too. It leaves no link open. */
bool beside_octets_measure(struct step_runner *runner, const struct link_config *link, size_t size, uint64_t count,
                           struct error *error);

/* A row's `octets`. */
json_t *beside_octets_describe(const struct histogram *round_trips, double noise_ns);
