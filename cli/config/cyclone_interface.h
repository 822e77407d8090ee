/* An interface that a Cyclone configuration names acts as --nic. */
#pragma once

#include "cli/config/common_options.h"

/* Takes the interfaces out of the configuration, and lists those that are not used. */
bool cyclone_interface_choose(struct common_config *common, struct arguments *arguments, bool crosses_hosts,
                              struct error *error);
