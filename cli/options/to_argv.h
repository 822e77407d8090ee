/* From parsed options back to a command line. */
#pragma once

#include "cli/options/arguments.h"
#include "cli/options/command_line.h"
#include "results/model/result.h"

/* Adds an option as the user gave it. */
void to_argv_option(struct command_line *line, const struct arguments *arguments, enum option_id id);

/* The command that runs this test again, without its output files. With `once`, also without what only labels, repeats
 * or judges it. */
struct command_line to_argv_test(const struct arguments *arguments, bool once);

/* Quoted for a shell, as a JSON string. It frees the line. */
json_t *to_shell_command(struct command_line line);
