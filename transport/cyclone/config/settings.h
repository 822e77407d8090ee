/* Cyclone's settings as a flat JSON object, in which they are merged and reported.
 *
 * A key is a path below <Domain>, such as General/MaxMessageSize or Internal/HeartbeatInterval[@min]. Repeated elements
 * are numbered from the second: Threads/Thread[2][@Name]. Each key has an object with the text in "value". */
#pragma once

#include "base/text.h"

#include <jansson.h>

enum chooser {
    CHOSEN_BY_USER,
    CHOSEN_BY_DDSWEEP,
    CHOSEN_FOR_ADDRESSING, /* by ddsweep, so that the ends find each other; it differs from end to end */
};

/* Replaces any earlier value. */
PRINTF_LIKE(4) void settings_put(json_t *settings, const char *path, enum chooser chooser, const char *format, ...);

/* "" if it is not set. */
const char *settings_value(const json_t *settings, const char *path);

/* As Cyclone reads a keyword: in any case. */
bool settings_have(const json_t *settings, const char *path, const char *keyword);

/* In the form of Cyclone 0.10, or as the iceoryx plugin of Cyclone 11. */
bool settings_enable_shared_memory(const json_t *settings);

bool settings_is_users(const json_t *settings, const char *path);

/* Whether the path is the section's own, or that of an attribute or element within it. */
bool path_is_within(const char *path, const char *section);

/* What may be shown and saved of a value: nothing of a password, or of a private key that is written out. */
const char *settings_shown_value(const char *path, const char *value);

/* Adds to a result's `not_applied`. */
PRINTF_LIKE(4)
void settings_list_not_applied(json_t *not_applied, const char *path, const char *value, const char *format, ...);

/* The elements for inside <Domain>. Free the text. */
char *settings_to_xml(const json_t *settings);
