/* Why one end rejected the other's credentials. Cyclone only logs that, on any thread, and retries for ever. */
#pragma once

#include "base/notes.h"

#include <stddef.h>
#include <stdint.h>

/* Safe from any thread. Only the latest rejection in the process is kept, as Cyclone's log does not tell links
 * apart. */
void refusal_note(const char *cause);

/* Notes a line of Cyclone's log if it reports a rejection. */
void refusal_note_log(const char *line);

/* Whether there has been any rejection, and the cause of the latest. */
bool refusal_latest(char *cause, size_t capacity);

/* False, with the cause and the cure, if there has been a rejection since then. It always passes if control is secured:
 * the peers have then authenticated each other, and a stranger must not fail their link. */
bool refusal_check(uint64_t since_ns, struct error *error);

/* Warns about a link that never matched. Often only the rejecting end knows why. */
void refusal_warn(uint64_t since_ns, struct notes *warnings);
