/* The echo side of a round trip. publisher/latency/pinger.c is the other side. */
#pragma once

#include "stream/sink.h"

/* Sends a ping back, and then counts and times it. It runs on the receive thread, with the sink's lock held. A
 * subscriber that is not the echoer does the same, but has no link to reply on. */
void echo_ping(struct sink *sink, const struct sample *ping, const uint8_t *payload);

/* Whether echo_ping should reply even before it reads the clock. */
bool echo_precedes_clock(const struct link_config *config);
