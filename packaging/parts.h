/* The parts of the manual page and of the completions that come from the tables. Each prints whole lines. */
#pragma once

#include "cli/options/command_table.h"

void manual_commands(void);
void manual_options(void);

void bash_commands(void);
void bash_values(void);
void zsh_summaries(void);
void zsh_commands(void);

static inline bool is_offered(const struct option *option, const struct command *command)
{
    return option->help && (option_commands(option) & command->id);
}
