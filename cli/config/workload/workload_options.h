/* From --run-time and --deadline to a publisher's settings. */
#pragma once

#include "cli/options/arguments.h"
#include "publisher/run_config.h"

/* Comes before the config is filled: it gives --num-iter, --warmup and --latency-msg-rate the values that follow. */
bool workload_options_set_defaults(struct arguments *arguments, struct error *error);

void workload_options_read(struct run_config *config, const struct arguments *arguments);
