/* The latency test: each size in turn, for each reliability, after a baseline where one is needed. */
#pragma once

#include "publisher/run_config.h"

bool sweep_run(const struct run_config *config, const struct findings *findings, struct error *error);
