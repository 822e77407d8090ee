/* The options of a persisted stream. */
#pragma once

#include "cli/config/placement.h"
#include "publisher/run_config.h"

/* Call it after the rest of a throughput test's options are read. */
bool persistence_options_read(struct run_config *config, struct arguments *arguments, struct error *error);

/* Refuses what a whole test's stores could not do. It changes nothing. */
bool persistence_options_check_whole(const struct run_config *config, const struct placement *placement,
                                     const struct arguments *arguments, struct error *error);
