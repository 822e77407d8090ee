/* --repeat: a whole test several times over, each in fresh processes. */
#pragma once

#include "cli/options/arguments.h"

/* Merges the runs into one result, which gets the label, command and requirements of these arguments. */
json_t *repeat_merge(const json_t *runs, const struct arguments *arguments);
