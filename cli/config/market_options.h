/* From options to a market role's setup. The roles of a whole test each get all its options, and take what is theirs.
 */
#pragma once

#include "cli/config/common_options.h"
#include "market/setup.h"

/* Its parts point into each other. Starts zeroed. */
struct market_options {
    struct setup common;
    struct run_config config;
    struct subscriber_setup client;
    struct market_setup setup;
};

/* Refuses all that can be refused before a run. Free it whatever the outcome. */
bool market_options_read(struct market_options *market, struct arguments *arguments, struct error *error);
void market_options_free(struct market_options *market);

/* Loads the files that this command needs, and checks that they can carry the workload. */
bool market_read_inputs(struct market_setup *setup, struct arguments *arguments, struct notes *warnings,
                        struct error *error);

/* Whether the command is, or for a whole test has, that role. */
static inline bool market_has(const struct arguments *arguments, enum command_id role)
{
    return arguments->command == role || arguments->command == MARKET;
}
