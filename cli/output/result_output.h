/* What becomes of finished results: their requirements, and the files that the options ask for. */
#pragma once

#include "cli/options/arguments.h"
#include "results/compare/conditions.h"

/* Gives a result that has just been measured its label, its command and its requirements. */
void delivery_complete(json_t *result, const struct arguments *arguments);

/* Writes each file that is asked for, even if another fails, or the run has. --json takes the first result. */
void delivery_write(const json_t *results, const struct arguments *arguments, struct error *error);

/* One such file, in the form of that option. */
void delivery_write_as(enum option_id id, const char *path, const json_t *results, const char *title,
                       struct error *error);

/* delivery_write, for a run whose tables are still to be closed: a file that fails makes it `failed`, though complete.
 */
void delivery_save(json_t *results, const struct arguments *arguments, struct error *error);

/* Prints the warnings that checking the requirements gave. */
void delivery_warn(const json_t *results);

/* Adds a line to the text for each of the first few checks whose `met` is that value. */
void delivery_list_checks(const json_t *results, const json_t *met, struct error *account);

/* Sets exit code 3, unless there is an error already, if a requirement is not met. If all are, it says so. */
void delivery_judge(const json_t *results, const struct arguments *arguments, struct error *error);
