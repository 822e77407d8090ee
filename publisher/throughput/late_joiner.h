/* Lets a subscriber into a persisted stream that is under way: one that is meant to join late, or that restarted. */
#pragma once

#include "publisher/throughput/persistence.h"

/* Handles the report, and returns true, if it is such a subscriber's join or the reading of its clock. */
bool late_joiner_on_report(struct persistence *persistence, const ddsweep_Report *report);

/* Admits the expected late joiner when its time has come, and fails if it does not appear. */
void late_joiner_process(struct persistence *persistence, struct error *error);

/* Tells those who have not been let in how the run ended. */
void late_joiner_dismiss_waiting(struct persistence *persistence, const struct error *outcome);

/* Only Cyclone over UDP matches a new reader on a link that is open, and unmatches a dead one. */
static inline bool transport_takes_late_joiners(const struct transport *transport)
{
    return (transport->traits & (IS_CYCLONE | USES_SOCKETS | USES_TCP)) == (IS_CYCLONE | USES_SOCKETS);
}
