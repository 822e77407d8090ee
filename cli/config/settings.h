/* Resolves a parsed command line into the settings of a run. Every default that depends on another option or on the
 * host is applied here, and all that can be refused before a run is refused. Nothing is started. */
#pragma once

#include "cli/config/market_options.h"
#include "cli/config/placement.h"
#include "persistence/store/store.h"

/* What this process does. An end of `throughput --app-type` is a publisher or a subscriber. */
enum task {
    TASK_WHOLE_TEST,
    TASK_WHOLE_MARKET,
    TASK_PUBLISHER,
    TASK_SUBSCRIBER,
    TASK_STORE,
    TASK_MARKET_ROLE,
    TASK_JITTER
};

/* Its parts point into each other, and into the words of the command line. A part that the task does not use is zeroed.
 */
struct settings {
    enum task task;
    const struct arguments *arguments; /* with their effective values */
    json_t *recorded;                  /* the options as a result's `config` shows them */
    struct placement placement;
    struct common_config common;
    struct run_config run; /* a publisher's; also of the links that a market role offers */
    struct subscriber_setup subscriber;
    struct store_setup store;
    struct market_options market;
    struct credentials control_credentials; /* with --secure-control */
};

/* For a whole test, a role or `jitter`. NULL if the options are refused. */
struct settings *settings_resolve(const struct arguments *parsed, struct error *error);

/* Only the publisher's part of a latency test, for showing what it would use. With `on_any_host`, this host's
 * interfaces and CPUs are not checked. */
struct settings *settings_preview(const struct arguments *parsed, bool on_any_host, struct error *error);
void settings_free(struct settings *settings);

/* Refuses what one run of a whole test would, and what cannot be merged over several runs. */
bool settings_check_repeatable(const struct arguments *parsed, struct error *error);
