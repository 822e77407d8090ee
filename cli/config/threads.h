/* The ETA PerfTools' -threads: a connection for each entry, pinned to a CPU, to a socket or core, or not at all. */
#pragma once

#include "transport/transport.h"

/* Entries are separated by commas: "3", "-1", or "P:0 C:2 T:1" with C and T optional or "#". An unbound one gets an
 * empty set. */
bool threads_parse(const char *text, cpu_set_t sets[MAX_CONNECTIONS], uint32_t *count, struct error *error);
