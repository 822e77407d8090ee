/* Repeats the streams of one size of the user's type with plain octets, and sets their figures beside the type's. */
#pragma once

#include "publisher/throughput/trial.h"

/* Runs the rates of one size on the link that is open. */
typedef bool size_runner(void *context, uint32_t size, struct error *error);

/* Runs the link's size with the type and then with octets, each on a link of its own. */
bool octet_stream_compare(struct trials *trials, struct link_config link, size_runner *run, void *context,
                          struct error *error);
