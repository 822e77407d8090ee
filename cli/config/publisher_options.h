/* From options to a publisher's plan. */
#pragma once

#include "cli/config/common_options.h"
#include "publisher/run_config.h"

/* On a zeroed plan and setup; the one points into the other. Free both whatever the outcome. */
bool publisher_options_read(struct run_config *config, struct setup *setup, struct arguments *arguments,
                            struct error *error);
void publisher_options_free(struct run_config *config);

/* The parts that a market test shares: what all links have, and whether the transport and the QoS allow it. */
void publisher_options_start(struct run_config *config, struct setup *setup, const struct arguments *arguments);
bool publisher_options_check_path(const struct run_config *config, const struct arguments *arguments,
                                  struct error *error);
