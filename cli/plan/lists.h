/* Lists on the command line, as in --transport udp,shmem: a plan without a file. */
#pragma once

#include "cli/plan/plan.h"

/* Makes a cell of each combination that can run, and adds the others to `skipped`, as a series lists them. It is an
 * error if none can run. Free the plan whatever the outcome. */
bool plan_from_lists(struct plan *plan, const struct arguments *arguments, json_t *skipped, struct error *error);
