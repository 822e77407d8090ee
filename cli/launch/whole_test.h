/* Which processes a whole test has, and the options that each gets. Both run it, and return its exit code. */
#pragma once

#include "cli/config/settings.h"

/* A publisher, its subscribers and any stores. */
int launch_whole_test(const struct settings *settings, struct error *error);

/* A provider, any hubs, and the consumers. */
int launch_whole_market(const struct settings *settings, struct error *error);
