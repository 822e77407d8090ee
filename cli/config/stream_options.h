/* From options to the throughput part of a run_config, or of an --app-type client's setup. */
#pragma once

#include "cli/config/common_options.h"
#include "publisher/run_config.h"
#include "subscriber/subscriber.h"

/* Call it first: it gives the options the defaults of a whole test, or with --app-type those of ETA. */
bool stream_options_set_defaults(struct arguments *arguments, struct error *error);

/* Whether this end configures the run. Of two ETA clients on multicast, it is the one that sends to the lower group. */
bool stream_options_leads(const struct arguments *arguments);

/* The config must have its transport, sizes and subscribers. */
bool stream_options_read(struct run_config *config, struct common_config *common, const struct arguments *arguments,
                         struct error *error);

bool stream_options_read_client(struct subscriber_setup *client, struct common_config *common,
                                const struct arguments *arguments, struct error *error);

/* For market tests too: how the links batch, and which rates are tried. */
void stream_options_read_link(struct run_config *config, struct common_config *common,
                              const struct arguments *arguments);
void stream_options_read_rates(struct run_config *config, const struct arguments *arguments, enum option_id id);
