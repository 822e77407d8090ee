/* The settings that ddsweep cannot leave to a user's configuration. */
#pragma once

#include <stdbool.h>

/* Why the setting is ddsweep's, or NULL if it is the user's. `secured` is whether ddsweep sets up DDS Security. */
const char *ownership_reason(const char *path, const char *value, bool secured);
