/* Asks Cyclone about a user's configuration before any process of a test starts. Neither check sends anything. */
#pragma once

#include "transport/cyclone/config/user_config.h"

/* Whether Cyclone can read each value. The error names the file and line. */
bool user_config_check_values(const struct user_config *config, struct error *error);

/* Whether Cyclone starts on this host with the settings that will be applied. Likewise. */
bool user_config_check_start(const struct user_config *config, uint32_t domain_id, bool secured, struct error *error);
