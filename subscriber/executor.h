/* Carries out a publisher's orders, one at a time. */
#pragma once

#include "base/os/disturbance.h"
#include "control/client.h"
#include "stream/end.h"
#include "stream/interval.h"
#include "subscriber/load_sinks.h"
#include "subscriber/subscriber.h"

struct executor {
    const struct subscriber_setup *setup;
    struct notes *warnings;
    struct subscriber_totals *totals;
    struct control_client client;
    struct announcement announced; /* by the publisher */
    json_t *drops;                 /* the drop counters at the start of the step; or NULL */
    bool started;                  /* a link has been opened */
    ddsweep_Order pending;         /* not yet answered, unless its serial is 0 */
    ddsweep_Step step;             /* not yet tallied, unless its number is 0 */
    struct disturbance disturbance;
    size_t warnings_sent;
    const struct watcher *watcher;
    struct link_spec specs[MAX_CONNECTIONS];
    struct stream_end end;
    struct load_sinks loads;
    uint32_t pending_load; /* which the pending order is for; 0 for the measured link */
    struct interval_meter meter;
    ddsweep_Persist persist;
    struct recovery *recovery; /* while a persisted link is open */
    bool awaits_match;         /* it joined late, so it polls its link until that has matched */
};

/* Starts on an order of this run, if it is for this subscriber. */
bool executor_start_order(struct executor *executor, const ddsweep_Order *order, struct error *error);

/* Answers the pending order if it is done. Lowers the deadline if something must be looked at again soon. */
bool executor_process(struct executor *executor, uint64_t *deadline_ns, struct error *error);

/* Closes the link, and adds an unfinished step's counts to the totals. */
void executor_stop(struct executor *executor);
