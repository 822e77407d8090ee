/* The throughput test: a stream for each size and rate, or a search for the highest sustainable rate. */
#pragma once

#include "publisher/run_config.h"

bool throughput_run(const struct run_config *config, const struct findings *findings, struct error *error);
