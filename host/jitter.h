/* The stalls that a pinned thread sees while it does nothing but read the clock. */
#pragma once

#include "results/model/result.h"

/* Appends a row for the CPU, also when interrupted. It leaves this thread pinned there. */
bool jitter_measure(uint64_t cpu, uint64_t duration_ns, json_t *rows, struct error *error);
