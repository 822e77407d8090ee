/* The cyclonedds.xml of a candidate: the user's configuration, with some settings changed. */
#pragma once

#include "transport/cyclone/config/user_config.h"

/* `start` may be NULL, and so may `heading`. A change's "effect" becomes its comment. Free the text. */
char *settings_file_text(const struct user_config *start, uint32_t domain_id, const json_t *changes,
                         const char *heading);

/* Whether the file has the heading of one that tune wrote. */
bool settings_file_is_ours(const char *path);
