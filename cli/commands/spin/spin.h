/* `ddsweep spin`: runs a command with libddsweep-spin.so preloaded. */
#pragma once

#include "cli/options/arguments.h"

/* This process becomes the command, so signals and the exit code need no passing on. It returns only if that fails. The
 * command inherits signal actions, limits and descriptors, so nothing may have changed those. */
int command_spin(const struct arguments *arguments, struct error *error);
