/* The user's --zenoh-config, as Zenoh itself reads it. */
#pragma once

#include "transport/transport.h"
#include "transport/zenoh/library.h"

#include <jansson.h>

struct user_file {
    z_owned_config_t config;
    json_t *values; /* those that differ from Zenoh's defaults, under paths such as transport/link/tx/lease */
    char *text;
};

/* A process has one such file. It is read once, since it may be a pipe, and kept. NULL on failure. */
const struct user_file *user_file_load(const char *path, struct error *error);

/* This end's, once it has been checked; NULL if it has none. */
const struct user_file *user_file_of(const struct link_spec *spec);

/* A file that states one of Zenoh's defaults reads just as one that is silent. So the tuned preset leaves a setting
 * alone if the file has a key of that name, in any section. `file` may be NULL. */
bool user_file_mentions(const struct user_file *file, const char *word);
