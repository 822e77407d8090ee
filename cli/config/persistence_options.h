/* The options of a persisted stream, and the stores of a whole test. */
#pragma once

#include "cli/launch/deploy.h"
#include "publisher/run_config.h"

/* After the rest of a throughput test's plan is read. */
bool persistence_options_read(struct run_config *config, struct arguments *arguments, struct error *error);

/* Refuses what a whole test's stores could not do. It changes nothing. */
bool persistence_options_check_whole(const struct run_config *config, const struct placement *placement,
                                     const struct arguments *arguments, struct error *error);

/* As placement_launch, with the stores added to the publisher's and the subscribers' lines. */
int persistence_options_launch(const struct run_config *config, const struct placement *placement,
                               const struct setup *setup, const struct arguments *arguments, struct command_line *lines,
                               struct error *error);
