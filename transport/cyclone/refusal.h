/* Why one end turned the other's credentials down. Cyclone only logs that, on any thread, and tries again for ever. */
#pragma once

#include "base/notes.h"

#include <stddef.h>
#include <stdint.h>

/* From any thread. It keeps the latest for the whole process, as Cyclone's log does not tell links apart. */
void refusal_note(const char *cause);

/* Notes a line of Cyclone's log if it is about one. */
void refusal_note_log(const char *line);

/* Whether there has been one at any time, and the cause of the latest. */
bool refusal_latest(char *cause, size_t capacity);

/* False, with the cause and the cure, if there has been one since then. But peers that met on a secured control
 * channel have accepted each other already, and a stranger's call must not fail their link. */
bool refusal_check(uint64_t since_ns, struct error *error);

/* For a link that never came up. Often only the end that refuses knows of it. */
void refusal_warn(uint64_t since_ns, struct notes *warnings);
