/* The control channel: reliable DDS topics on sockets and threads of their own, whatever carries the samples. Roles
 * use it through control/client.h and control/server.h. */
#pragma once

#include "control/announcement.h"
#include "control/message.h"

struct control;

struct control_setup {
    const struct network_config *network;
    uint32_t cookie;      /* 0 for the server */
    uint32_t subscribers; /* a server sends discovery to the ports of cookies 1 to this */
    uint64_t run_id;
    bool market;   /* a market test has topics of its own, so that the two kinds of role never meet */
    uint16_t port; /* this end's, where it does not follow from the cookie */
    struct middleware_request request; /* that a server announces */
    uint64_t deadline_ns;              /* likewise */
    struct type_claim type;            /* that either end announces */
};

/* Arrivals wake the main thread. A process may have several channels. `setup->network` must outlive the channel. */
struct control *control_open(const struct control_setup *setup, struct error *error);

/* Waits up to `linger_ns` for what was sent to be acknowledged. */
void control_close(struct control *control, uint64_t linger_ns);

/* Waits up to half a second for what was sent to be acknowledged, in a process that must end without closing. */
void control_flush(const struct control *control);

/* Repeats the participant's discovery announcement if one is due, and returns when the next is. Call it while a peer
 * is missing. */
uint64_t control_announce(struct control *control);

/* The next message from the other side, if one is waiting. Free a report with control_free_report. */
bool control_take_hello(struct control *control, ddsweep_Hello *hello);
bool control_take_order(struct control *control, ddsweep_Order *order);
bool control_take_report(struct control *control, ddsweep_Report *report);
void control_free_report(ddsweep_Report *report);

/* The announcement of the peer whose ORDER_PLAN or REPORT_JOIN was taken last. */
struct announcement control_announcement(const struct control *control);

/* A JSON object that a subscriber sends with its answer to an order, if both ends have announced supplements. */
struct supplement {
    uint64_t run_id, sender;
    uint32_t serial;
    json_t *content;
};

/* Sending frees the content. Whoever takes a supplement must free its content. */
void control_send_supplement(struct control *control, struct supplement supplement);
bool control_take_supplement(struct control *control, struct supplement *supplement);

/* An order from a publisher, a report from a subscriber. Never blocks. */
void control_send(struct control *control, const void *message);

/* Sends a keep-alive whenever nothing has been sent for a quarter of the peer's timeout. Of several peers' timeouts,
 * the shortest applies. */
void control_keep_alive(struct control *control, uint64_t run_id, uint64_t sender, uint64_t peer_timeout_ns);

/* Fails, naming the host, if the peer speaks another version of the protocol. */
bool control_check_hello(const ddsweep_Hello *hello, struct error *error);
