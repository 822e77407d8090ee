/* Runs a whole test as a fresh process, and takes its result. */
#pragma once

#include "cli/launch/launcher.h"
#include "results/model/result.h"

/* Always returns a result, whose status says how it went. `tick` is called a few times a second. A signal is passed on,
 * and then sets the error. */
json_t *child_run(const struct command_line *test, void (*tick)(void *context), void *context, struct error *error);
