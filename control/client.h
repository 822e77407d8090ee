/* The end of the control channel that joins a run and takes orders: a subscriber, a store, or a market role that
 * connects to another. It takes a hello, sends its join, is admitted by an order, and leaves with a goodbye. */
#pragma once

#include "control/control.h"
#include "control/liveness.h"

struct control_client {
    struct control *control; /* NULL until it is opened */
    uint64_t id;             /* the sender in its reports */
    uint64_t run_id;         /* 0 until it has accepted a hello */
    char server_host[64];
    struct liveness server_liveness;
    bool admitted;  /* the server has taken it in, so discovery can stop */
    bool dismissed; /* the server has said goodbye, so nothing more is read */
};

/* The timeout first runs from `now_ns`, for a server to be found at all. */
struct control_client control_client_make(uint64_t id, uint64_t timeout_ns, uint64_t now_ns);
bool control_client_open(struct control_client *client, const struct control_setup *setup, struct error *error);

/* The next hello of a run other than the one that it has joined, if one is waiting. */
bool control_client_take_hello(struct control_client *client, ddsweep_Hello *hello);

/* Makes the hello's run the client's own, in place of any earlier one. The role then sends its join. Fails if the
 * server speaks another version of the protocol. */
bool control_client_accept_hello(struct control_client *client, const ddsweep_Hello *hello, uint64_t now_ns,
                                 struct error *error);

typedef bool order_handler(void *context, const ddsweep_Order *order, struct error *error);

/* Gives the handler each waiting order of the run, whoever it is addressed to. Stops when the handler fails. */
bool control_client_take_orders(struct control_client *client, order_handler *handler, void *context,
                                struct error *error);

/* Starts the keep-alives that ORDER_PLAN asks for, and returns what the server has announced. */
struct announcement control_client_accept_plan(struct control_client *client, const ddsweep_Plan *plan);

/* Marks the client as dismissed, and fails if the goodbye gives a reason. `role` is such as "subscriber". */
bool control_client_accept_goodbye(struct control_client *client, const ddsweep_Order *goodbye, const char *role,
                                   struct error *error);

/* `serial` is that of the order which the report answers, or 0. */
void control_client_send(const struct control_client *client, uint32_t serial, ddsweep_ReportBody body);

/* Sends nothing if no run has been joined. */
void control_client_say_goodbye(const struct control_client *client, uint32_t serial, const char *reason);

/* A watchdog_goodbye for a role with one connection. Its context is the client. */
void control_client_last_goodbye(void *client, const char *reason);

/* Repeats discovery until the client is admitted. Returns when to call it again, or NEVER. */
uint64_t control_client_discover(struct control_client *client);
