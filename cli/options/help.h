/* -h and --help, from the tables of commands and options, and --version. */
#pragma once

#include "cli/options/command_table.h"

#include <stdio.h>

void help_overview(FILE *out);
void help_command(FILE *out, const struct command *command);
void help_short_overview(FILE *out);
void help_short_command(FILE *out, const struct command *command);
void help_version(FILE *out);
