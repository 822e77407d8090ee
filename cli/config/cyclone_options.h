/* --cyclone-config, and what a configuration decides beyond Cyclone: the transport and the interface. */
#pragma once

#include "cli/config/common_options.h"

/* Call it before the transport and the interface are read, since the configuration may choose them. */
bool cyclone_options_read(struct common_config *common, struct arguments *arguments, struct error *error);

/* Call it once the transport is known. */
bool cyclone_options_check(struct common_config *common, const struct arguments *arguments, struct error *error);

/* The domain that ROS_DOMAIN_ID names; false if it names none. */
bool ros_domain_id(uint32_t *domain_id);

/* The configuration as one document, for another host and for telling whether it has changed. NULL if there is none,
 * or it cannot be read. Free the text. */
char *cyclone_options_flatten(const struct arguments *arguments);
