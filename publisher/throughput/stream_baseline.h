/* Measures one-to-one round trips, from which a stream to several subscribers derives its return leg. */
#pragma once

#include "publisher/throughput/trial.h"

/* Call it once the subscribers have joined, and before they are told of any store. Gives the result a `baseline` row
 * for each size and reliability, unless the stream's latency will not be derived or there is only one subscriber. */
bool stream_baseline_measure(struct trials *trials, struct error *error);
