/* The commands. Each leaves any failure in the error for main to print, and returns the exit code. That differs from
 * the error's only where a child process has already explained it. */
#pragma once

#include "cli/config/settings.h"
#include "cli/options/command_table.h"

/* Runs any command, with one of the functions below. */
int command_execute(const struct arguments *parsed, struct error *error);

/* These measure. Of the settings, they change only the warnings, and the recorded options as part of a result. */
int command_publisher(struct settings *settings, struct error *error);
int command_subscriber(struct settings *settings, struct error *error);
int command_store(const struct settings *settings, struct error *error);
int command_market_role(struct settings *settings, struct error *error);
int command_jitter(const struct settings *settings, struct error *error);

/* These take the options as they were typed. */
int command_repeat(const struct arguments *arguments, struct error *error);
int command_series(const struct arguments *arguments, struct error *error);
int command_run(const struct arguments *arguments, struct error *error);
int command_tune(const struct arguments *arguments, struct error *error);
int command_report(const struct arguments *arguments, struct error *error);
int command_compare(const struct arguments *arguments, struct error *error);
int command_credentials(const struct arguments *arguments, struct error *error);
int command_doctor(const struct arguments *arguments, struct error *error);
int command_inspect(const struct arguments *arguments, struct error *error);
