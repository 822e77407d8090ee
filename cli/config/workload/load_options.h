/* From --load to a publisher's settings. */
#pragma once

#include "cli/config/common_options.h"
#include "publisher/run_config.h"

/* The config must have its transport, sizes and subscribers. */
bool load_options_read(struct run_config *config, struct common_config *common, const struct arguments *arguments,
                       struct error *error);
