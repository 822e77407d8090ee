/* Lets a subscriber into a persisted stream that is under way: one that is late by plan, or one that was restarted. */
#pragma once

#include "publisher/throughput/persistence.h"

/* Whether the report is the join of such a one, or the reading of its clock, and has been dealt with. */
bool late_joiner_claims(struct persistence *persistence, const ddsweep_Report *report);

/* Lets the planned one in when it is due, and fails if it does not come. */
void late_joiner_attend(struct persistence *persistence, struct error *error);

/* Tells those who have not been let in how the run ended. */
void late_joiner_dismiss_waiting(struct persistence *persistence, const struct error *outcome);

/* Only DDS over UDP takes a new reader on a link that is open, and lets go of a dead one. */
static inline bool transport_takes_latecomers(const struct transport *transport)
{
    return (transport->traits & (IS_CYCLONE | USES_SOCKETS | USES_TCP)) == (IS_CYCLONE | USES_SOCKETS);
}
