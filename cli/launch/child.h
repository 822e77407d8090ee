/* Runs a whole test as a fresh process, and takes its result. */
#pragma once

#include "cli/launch/launcher.h"
#include "results/model/result.h"

/* Always returns a result, whose status says how it went. `tick` is called a few times a second. A signal is passed on,
 * and then sets the error. */
json_t *child_run(const struct command_line *test, void (*tick)(void *context), void *context, struct error *error);

/* As child_run, but at the deadline the test is asked to stop. That does not set the error. */
json_t *child_run_until(const struct command_line *test, uint64_t deadline_ns, void (*tick)(void *context),
                        void *context, struct error *error);
