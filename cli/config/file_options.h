/* The options that name files to read and write, and those that judge what is written. */
#pragma once

#include "cli/options/arguments.h"
#include "results/compare/conditions.h"

#include <limits.h>

/* For a command whose processes each open the input files for themselves: refuses a pipe. */
bool file_options_check_rereadable(const struct arguments *arguments, struct error *error);

/* Refuses an output file that cannot be written or is another file of the command line, and an invalid --require. */
bool file_options_check_outputs(const struct arguments *arguments, struct error *error);

/* The path that an output option stands for: as in ETA, a name without ".csv" gets a number and that ending. */
void file_options_path(const struct arguments *arguments, enum option_id id, uint32_t number, char path[PATH_MAX]);

/* Whether tables are printed, which they are unless a file goes to standard output. */
bool file_options_print_tables(const struct arguments *arguments);

/* Reads --require or --fail-if. Unless `test` is NULL, it also checks that such a test has the figures. */
bool file_options_read_conditions(const struct arguments *arguments, enum option_id id, const char *test,
                                  struct conditions *conditions, struct error *error);
