/* From options to a publisher's plan. */
#pragma once

#include "cli/setup.h"
#include "publisher/plan.h"

/* On a zeroed plan and setup; the one points into the other. Free both whatever the outcome. */
bool planning_read(struct plan *plan, struct setup *setup, struct arguments *arguments, struct error *error);
void planning_free(struct plan *plan);

/* Whether every output file can be written, and is no other file of the command line. */
bool planning_check_outputs(const struct arguments *arguments, struct error *error);

/* False if a file goes to standard output. */
bool planning_prints_tables(const struct arguments *arguments);
