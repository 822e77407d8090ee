/* The publisher's work, for a whole test that has no other process. It returns an exit code. */
#pragma once

#include "cli/config/publisher_options.h"

int role_publish(const struct run_config *config, struct setup *setup, const struct arguments *arguments,
                 struct error *error);
