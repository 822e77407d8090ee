/* Rules that every step's counts must meet, in the latency and the throughput test alike. */
#pragma once

#include "publisher/session/session.h"

/* Fails if a receiver, which `who` names, has counted more timed messages than were sent. */
bool accounts_check_excess(const char *who, uint64_t received, uint64_t sent, struct error *error);

/* Fails unless every subscriber of the link has sent a tally for the last step, of no more messages than were sent. */
bool accounts_check_tallies(const struct session *session, uint64_t sent, struct error *error);

/* Fails if a subscriber of the link has received none of the last step's timed messages. */
bool accounts_check_arrivals(const struct session *session, size_t size, uint64_t sent, struct error *error);
