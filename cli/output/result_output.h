/* Checks the requirements of finished results, and writes the files that the options ask for. */
#pragma once

#include "cli/options/arguments.h"
#include "results/compare/conditions.h"

/* Gives a result that has just been measured its label, its command and its requirements. */
void result_output_annotate(json_t *result, const struct arguments *arguments);

/* Writes each file that is asked for, even if another fails, or the run has. --json takes the first result. */
void result_output_write(const json_t *results, const struct arguments *arguments, struct error *error);

/* The same for a series, all of which --json takes. */
void result_output_write_series(json_t *series, const struct arguments *arguments, struct error *error);

/* Writes one file, in the format of that option. */
void result_output_write_as(enum option_id id, const char *path, const json_t *results, const char *title,
                            struct error *error);

/* Writes the page of a comparison, for --html or --markdown. */
void result_output_write_comparison(enum option_id id, const char *path, const json_t *results,
                                    const json_t *comparison, struct error *error);

/* As result_output_write, but a file that cannot be written also sets the status to `failed`, for the closing tables.
 */
void result_output_save(json_t *results, const struct arguments *arguments, struct error *error);

/* Prints the warnings that checking the requirements gave. */
void result_output_warn(const json_t *results);

/* Adds a line to the error for each of the first few checks whose `met` is that value. */
void result_output_list_checks(const json_t *results, const json_t *met, struct error *error);

/* Sets exit code 3, unless there is an error already, if a requirement is not met. If all are, it says so. */
void result_output_judge(const json_t *results, const struct arguments *arguments, struct error *error);
