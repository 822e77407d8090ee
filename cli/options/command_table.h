/* Every command's name and help. */
#pragma once

#include "cli/options/options.h"

struct command {
    const char *name;
    enum command_id id;
    const char *operand, *summary, *examples;
};

/* Ends with a NULL name. */
extern const struct command commands[];

const char *command_name(enum command_id id);

/* NULL if there is none of exactly that name. */
const struct command *command_find(const char *name);
