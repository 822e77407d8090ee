/* From --reliability, --history, --max-samples and the --qos- options to the QoS of a run. */
#pragma once

#include "cli/config/common_options.h"
#include "publisher/run_config.h"
#include "qos/profile.h"

/* Fills `qos` and `middleware.qos_not_applied`, and resolves --reliability. The transport must be known. */
bool qos_options_read(struct common_config *common, struct arguments *arguments, struct error *error);

/* Refuses QoS with which writer and reader would not match, or which would defeat shared memory or --zero-copy. */
bool qos_options_check(const struct run_config *config, const struct arguments *arguments, struct error *error);

/* The same for one link. */
bool qos_options_check_link(const struct run_config *config, const struct link_config *link, struct error *error);

struct qos_choice qos_options_choice(const struct arguments *arguments);

/* [{"setting", "why", "where"}], where `where` is missing for a built-in profile. */
json_t *qos_omissions_to_json(const struct qos_reading *reading);
