/* Which middleware each end uses, under which preset, and how it takes samples. */
#pragma once

#include "cli/config/common_options.h"
#include "publisher/run_config.h"

/* Call it before the transport is read. */
bool middleware_options_read(struct middleware *middleware, struct arguments *arguments, struct error *error);

/* Refuses what the middleware at either end cannot do, before any process starts. */
bool middleware_options_check(const struct run_config *config, struct error *error);

/* Warns of profiles that an application on Fast DDS would read by itself, and that this run does not. */
void middleware_options_warn(const struct middleware *middleware, struct notes *warnings);
