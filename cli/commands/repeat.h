/* --repeat: a whole test several times over, each in fresh processes. */
#pragma once

#include "cli/commands/commands.h"

/* Refuses what a single run would, and what cannot be pooled. It starts nothing. */
bool repeat_check(const struct command *command, struct arguments *arguments, struct error *error);

/* Pools the runs, and completes the result as one of these arguments. */
json_t *repeat_merge(const json_t *runs, const struct arguments *arguments);

int repeat_run(const struct command *command, struct arguments *arguments, struct error *error);
