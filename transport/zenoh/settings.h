/* One end's Zenoh configuration: the user's file, the preset, the options, and the addresses of the link. */
#pragma once

#include "transport/transport.h"
#include "transport/zenoh/library.h"

/* Refuses a file that Zenoh does not take, or whose settings could not carry the link's samples. */
bool zenoh_settings_check(const struct link_spec *spec, struct error *error);

/* On success the caller owns the configuration. */
bool zenoh_settings_make(z_owned_config_t *config, const struct link_spec *spec, struct error *error);

/* Whether Zenoh compresses what it sends, so that fewer bytes leave than were written. */
bool zenoh_settings_compress(const struct link_spec *spec);

/* A result's `middleware`. */
json_t *zenoh_settings_describe(const struct link_spec *spec);
