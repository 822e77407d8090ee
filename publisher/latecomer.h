/* Lets a subscriber into a persisted stream that is under way: one that is late by plan, or one that was restarted. */
#pragma once

#include "publisher/persistence.h"

/* Whether the join is such a one, and has been dealt with. */
bool latecomer_claims(struct persistence *persistence, uint64_t id, const ddsweep_Join *join);

/* Lets the planned one in when it is due, and fails if it does not come. */
void latecomer_attend(struct persistence *persistence, struct error *error);

/* Only DDS over UDP takes a new reader on a link that is open, and lets go of a dead one. */
static inline bool transport_takes_latecomers(const struct transport *transport)
{
    return (transport->traits & (USES_DDS | USES_SOCKETS | USES_TCP)) == (USES_DDS | USES_SOCKETS);
}
