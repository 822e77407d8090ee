/* --type, --include and --grow. */
#pragma once

#include "cli/config/common_options.h"
#include "publisher/run_config.h"
#include "types/user_type.h"

/* Compiles the type, if one is given. The middleware has been read. */
bool type_options_read(struct common_config *common, const struct arguments *arguments, struct error *error);

struct type_request type_options_request(const struct arguments *arguments);

/* Replaces the sizes that were asked for by those that the type can have. */
bool type_options_fit_sizes(struct run_config *config, struct notes *warnings, const struct arguments *arguments,
                            struct error *error);
