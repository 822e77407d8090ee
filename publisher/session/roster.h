/* The publisher's side of the control channel: who the subscribers are, giving them orders, and noticing their end. */
#pragma once

#include "control/control.h"
#include "publisher/run_config.h"

struct member {
    uint64_t id; /* 0 until it has joined */
    ddsweep_Join join;
    bool gone;
    bool shares_clock; /* it names our clock, and no reading of its has contradicted that */
    uint64_t heard_ns;
    uint32_t awaited;      /* the serial of the order that it has yet to answer, or 0 */
    ddsweep_Report answer; /* to the last order */
    struct announcement announced;
    uint32_t awaited_supplement; /* as `awaited`, for what comes beside the answer */
    json_t *supplement;          /* the latest value of each key that it has sent; or NULL */
};

/* Whoever else has business on the channel. */
struct annex {
    bool (*claims)(void *context, const ddsweep_Report *report); /* true keeps the report from the roster */
    void (*attend)(void *context, struct error *error);          /* at each poll */
    void *context;
};

struct roster {
    struct annex annex; /* optional */
    ddsweep_OrderBody last_order;
    const struct run_config *config;
    struct notes *warnings;
    struct control *control; /* NULL in a run without subscribers */
    uint64_t run_id;
    uint32_t serial, applicants;
    uint64_t ordered_ns;                                             /* when the last order was given */
    enum { ROSTER_GATHERING, ROSTER_RUNNING, ROSTER_LEAVING } stage; /* once leaving, nothing is an error */
    struct member members[MAX_SUBSCRIBERS + 1];                      /* by cookie */
};

/* On a zeroed roster. */
bool roster_open(struct roster *roster, const struct run_config *config, struct notes *warnings, struct error *error);

/* Tells the subscribers how the run ended, and closes the channel. A failure gets hints on whom that kept out. */
void roster_close(struct roster *roster, struct error *outcome);

/* Sleeps until the deadline or until something happens, and handles what has arrived. Fails on a signal, and when a
 * subscriber has left, has fallen silent or does not belong. */
bool roster_poll(struct roster *roster, uint64_t deadline_ns, struct error *error);

/* Sends an order to a range of cookies, which may be empty, without waiting. */
void roster_order(struct roster *roster, uint32_t first, uint32_t last, const ddsweep_OrderBody *body);

/* Sends an order to one process, whether it is a member or not. */
void roster_tell(struct roster *roster, uint64_t id, const ddsweep_OrderBody *body);

/* The subscriber owes an answer to the order that was sent last, which is `last_order`. */
void roster_expect_answer(struct roster *roster, uint32_t cookie);

/* Whether a subscriber that is joining knows all that the plan needs. */
bool roster_check_announcement(const struct roster *roster, const ddsweep_Join *join, struct announcement announced,
                               struct error *error);

/* Tells a process to leave, and why. */
void roster_dismiss(struct roster *roster, uint64_t id, const struct error *reason);

/* The lowest cookie that still owes an answer, or 0. */
uint32_t roster_unanswered(const struct roster *roster);

/* Waits for all answers. `task` completes "subscriber 2 of 3 did not ...". */
bool roster_await(struct roster *roster, const char *task, struct error *error);
