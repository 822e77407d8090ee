/* From options to a publisher's plan. */
#pragma once

#include "cli/config/role_options.h"
#include "publisher/run_config.h"

/* On a zeroed plan and setup; the one points into the other. Free both whatever the outcome. */
bool planning_read(struct plan *plan, struct setup *setup, struct arguments *arguments, struct error *error);
void planning_free(struct plan *plan);

/* The parts that a market test shares: what all links have, and whether the transport and the QoS allow it. */
void planning_start(struct plan *plan, struct setup *setup, const struct arguments *arguments);
bool planning_check_path(const struct plan *plan, const struct arguments *arguments, struct error *error);

/* For a command whose processes each open the input files for themselves: refuses a pipe. */
bool planning_check_rereadable(const struct arguments *arguments, struct error *error);

/* Whether every output file can be written, and is no other file of the command line; and whether --require is sound.
 */
bool planning_check_outputs(const struct arguments *arguments, struct error *error);

/* False if a file goes to standard output. */
bool planning_prints_tables(const struct arguments *arguments);
