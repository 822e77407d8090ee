/* The parts of the manual page, the docs and the completions that come from the tables. Each prints whole lines. */
#pragma once

#include "cli/options/command_table.h"

void manual_commands(void);
void manual_options(void);

void markdown_commands(void);
void markdown_options(void);
void markdown_fields(void);

void bash_commands(void);
void bash_values(void);
void zsh_summaries(void);
void zsh_commands(void);

static inline bool is_offered(const struct option *option, const struct command *command)
{
    return option->help && (option_commands(option) & command->id);
}

static inline const char *alias_dashes(const struct option *option)
{
    return strlen(option->alias) <= 2 ? "-" : "--";
}

struct command_list {
    char text[512];
};

/* Such as "latency, publisher", or "every command". */
struct command_list commands_taking(const struct option *option);
