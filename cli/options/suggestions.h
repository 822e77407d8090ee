/* Refuses a word that is no option of the command, and says which of the command's own options was probably meant. */
#pragma once

#include "cli/options/options.h"

/* `misplaced` is the option of that name if another command has one, or else NULL. */
void suggestions_refuse(const char *name, const struct option *misplaced, enum command_id command, struct error *error);

/* Refuses a word that is no command, and names the one that was probably meant. */
void suggestions_refuse_command(const char *name, struct error *error);
