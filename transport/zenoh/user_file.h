/* The user's --zenoh-config, as Zenoh itself reads it. */
#pragma once

#include "transport/zenoh/library.h"

#include <jansson.h>

struct user_file {
    z_owned_config_t config;
    json_t *values; /* those that differ from Zenoh's defaults, under paths such as transport/link/tx/lease */
    char *text;
};

/* A process has one such file. It is read once, since it may be a pipe, and kept. NULL on failure. */
const struct user_file *user_file_load(const char *path, struct error *error);
