/* --repeat: a whole test several times over, each in fresh processes. */
#pragma once

#include "cli/options/arguments.h"

/* Gives what child processes have measured the label, command and requirements of these arguments. */
void repeat_adopt(json_t *result, const struct arguments *arguments);
