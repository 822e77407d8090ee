/* The control channel: reliable DDS topics on sockets and threads of their own, whatever carries the samples. */
#pragma once

#include "control/announcement.h"
#include "idl/control.h"

struct control;

struct control_setup {
    const struct network_config *network;
    uint32_t cookie;      /* 0 for the end that gives orders */
    uint32_t subscribers; /* the cookies whose ports that end calls on */
    uint64_t run_id;
    bool market;        /* a market test has topics of its own, so that the two kinds of role never meet */
    uint16_t port;      /* this end's, where it does not follow from the cookie */
    enum preset preset; /* that the end which gives orders announces */
};

/* Arrivals wake the main thread. A process may have several channels. The place must outlive the channel. */
struct control *control_open(const struct control_setup *setup, struct error *error);

/* Waits up to `linger_ns` for what was sent to be acknowledged. */
void control_close(struct control *control, uint64_t linger_ns);

/* Repeats the call to the peers if it is time to, and returns when it next will be. Call it while anyone is missing. */
uint64_t control_announce(struct control *control);

/* The next message from the other side, if one is waiting. Free a report with control_free_report. */
bool control_take_hello(struct control *control, ddsweep_Hello *hello);
bool control_take_order(struct control *control, ddsweep_Order *order);
bool control_take_report(struct control *control, ddsweep_Report *report);
void control_free_report(ddsweep_Report *report);

/* That of the end whose plan or join was taken last. */
struct announcement control_announcement(const struct control *control);

/* A JSON object from a subscriber, beside its answer to an order. Only for ends that have both announced them. */
struct supplement {
    uint64_t run_id, sender;
    uint32_t serial;
    json_t *content;
};

static inline bool order_asks_for_supplement(ddsweep_OrderKind kind)
{
    return kind == ddsweep_ORDER_OPEN || kind == ddsweep_ORDER_FINISH;
}

/* The content goes with the supplement: sending frees it, and whoever takes one must. */
void control_send_supplement(struct control *control, struct supplement supplement);
bool control_take_supplement(struct control *control, struct supplement *supplement);

/* An order from a publisher, a report from a subscriber. Never blocks. */
void control_send(struct control *control, const void *message);

/* Sends a sign of life whenever nothing has been sent for a quarter of the peer's timeout. The shortest one holds. */
void control_keep_alive(struct control *control, uint64_t run_id, uint64_t sender, uint64_t peer_timeout_ns);

/* Fails, naming the host, if the peer speaks another version of the protocol. */
bool control_check_hello(const ddsweep_Hello *hello, struct error *error);
