/* The end of the control channel that others join, and that gives the orders: a publisher, or a market role that
 * listens. Which clients it wants is for the role to decide. */
#pragma once

#include "control/control.h"

struct control_server {
    struct control *control; /* NULL until it is opened */
    uint64_t run_id;
    uint32_t serial; /* of the last order that it numbered */
};

/* With a new run id. */
struct control_server control_server_make(void);

/* The setup's cookie and run id are the server's own, and need not be filled in. */
bool control_server_open(struct control_server *server, struct control_setup setup, struct error *error);

/* The next report of this run, if one is waiting. Free it with control_free_report. */
bool control_server_take_report(const struct control_server *server, ddsweep_Report *report);

/* Sends keep-alives often enough for a new client with this timeout. */
void control_server_admit(const struct control_server *server, uint64_t client_timeout_ns);

/* Sends an order to one client. In a market test, the serial names one of that client's connections. */
void control_server_send(const struct control_server *server, uint64_t id, uint32_t serial, ddsweep_OrderBody body);

/* The same with the next serial. */
void control_server_tell(struct control_server *server, uint64_t id, ddsweep_OrderBody body);

/* Sends an order with the next serial to a range of cookies. An empty range only uses up the serial. */
void control_server_tell_range(struct control_server *server, uint32_t first, uint32_t last, ddsweep_OrderBody body);

/* Tells a client to leave, and why. */
void control_server_dismiss(struct control_server *server, uint64_t id, const struct error *reason);

/* Dismisses a client that asked to join, and adds a warning of that. `role` is such as "subscriber". */
void control_server_refuse(struct control_server *server, uint64_t id, const char *role, const struct error *reason,
                           struct notes *warnings);
