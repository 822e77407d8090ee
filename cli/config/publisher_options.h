/* From options to a publisher's run_config. */
#pragma once

#include "cli/config/common_options.h"
#include "publisher/run_config.h"

/* Fills both zeroed structs; `config` points into `common`. A throughput test needs stream_options_set_defaults first.
 * Free both whatever the outcome. */
bool publisher_options_read(struct run_config *config, struct common_config *common, struct arguments *arguments,
                            struct error *error);
void publisher_options_free(struct run_config *config);

/* For market tests too: fills in what every link needs, and checks that the transport and the QoS allow it. */
void publisher_options_start(struct run_config *config, struct common_config *common,
                             const struct arguments *arguments);
bool publisher_options_check_path(const struct run_config *config, const struct arguments *arguments,
                                  struct error *error);
