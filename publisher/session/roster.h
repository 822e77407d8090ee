/* The publisher's list of subscribers: admits them, gives them orders, and notices when one leaves or dies. */
#pragma once

#include "control/liveness.h"
#include "control/server.h"
#include "publisher/run_config.h"

struct member {
    uint64_t id; /* 0 until it has joined */
    ddsweep_Join join;
    bool gone;
    bool shares_clock; /* its clock id is ours, and none of its clock readings has contradicted that */
    struct liveness liveness;
    uint32_t awaited;      /* the serial of the order that it has yet to answer, or 0 */
    ddsweep_Report answer; /* to the last order */
    struct announcement announced;
    uint32_t awaited_supplement; /* as `awaited`, for what comes beside the answer */
    json_t *supplement;          /* the latest value of each key that it has sent; or NULL */
};

/* For a persisted test, in which stores and late joiners use the control channel too. */
struct roster_hooks {
    bool (*on_report)(void *context, const ddsweep_Report *report); /* true if the roster is to ignore the report */
    void (*on_poll)(void *context, struct error *error);
    void *context;
};

struct roster {
    struct roster_hooks hooks; /* optional */
    ddsweep_OrderBody last_order;
    const struct run_config *config;
    struct notes *warnings;
    struct control_server server;                                    /* not opened in a run without subscribers */
    uint32_t join_count;                                             /* refused joins included */
    uint64_t ordered_ns;                                             /* when the last order was given */
    enum { ROSTER_GATHERING, ROSTER_RUNNING, ROSTER_LEAVING } stage; /* once leaving, nothing is an error */
    struct member members[MAX_SUBSCRIBERS + 1];                      /* by cookie */
};

/* On a zeroed roster. */
bool roster_open(struct roster *roster, const struct run_config *config, struct notes *warnings, struct error *error);

/* Tells the subscribers how the run ended, and closes the channel. After a failure, it adds hints about any peer that
 * DDS Security rejected. */
void roster_close(struct roster *roster, struct error *outcome);

/* Sleeps until the deadline or until something happens, and handles what has arrived. Fails on a signal, and when a
 * subscriber has left, has fallen silent or does not belong. */
bool roster_poll(struct roster *roster, uint64_t deadline_ns, struct error *error);

/* Sends an order to a range of cookies, which may be empty, without waiting. */
void roster_order(struct roster *roster, uint32_t first, uint32_t last, ddsweep_OrderBody body);

/* Notes that the subscriber must answer the order that was sent last, which is `last_order`. */
void roster_expect_answer(struct roster *roster, uint32_t cookie);

/* Whether a joining subscriber supports every feature that the run needs. */
bool roster_check_announcement(const struct roster *roster, const ddsweep_Join *join, struct announcement announced,
                               struct error *error);

/* The lowest cookie that has yet to answer, or 0. */
uint32_t roster_unanswered(const struct roster *roster);

/* Waits for all answers. `task` completes "subscriber 2 of 3 did not ...". */
bool roster_await(struct roster *roster, const char *task, struct error *error);
