/* From options to a market role's setup. Each role of a whole test gets all the options, and reads its own. */
#pragma once

#include "cli/config/common_options.h"
#include "market/setup.h"

/* Starts zeroed. It points to the `config` and `common` that were read with it. */
struct market_options {
    struct common_config *common;
    struct run_config *config;
    struct subscriber_setup client;
    struct market_setup setup;
};

/* Refuses all that can be refused before a run. Free it whatever the outcome. */
bool market_options_read(struct market_options *market, struct run_config *config, struct common_config *common,
                         struct arguments *arguments, struct error *error);
void market_options_free(struct market_options *market);

/* Leaves a process of a whole test only its own part of the options. The first consumer alone keeps the output files
 * and --require. CPUs are assigned in the order that the updates travel. */
void market_options_narrow_to_member(struct market_options *market, struct arguments *arguments);

/* Loads the files that this command needs, and checks that they can carry the workload. */
bool market_read_inputs(struct market_setup *setup, struct arguments *arguments, struct notes *warnings,
                        struct error *error);

/* Whether the command is, or for a whole test has, that role. */
static inline bool market_has(const struct arguments *arguments, enum command_id role)
{
    return arguments->command == role || arguments->command == MARKET;
}
