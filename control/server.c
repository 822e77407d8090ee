#include "control/server.h"

#include "base/os/host.h"

struct control_server control_server_make(void)
{
    return (struct control_server){.run_id = host_random_id()};
}

bool control_server_open(struct control_server *server, struct control_setup setup, struct error *error)
{
    setup.cookie = PUBLISHER_COOKIE;
    setup.run_id = server->run_id;
    server->control = control_open(&setup, error);
    return server->control != NULL;
}

bool control_server_take_report(const struct control_server *server, ddsweep_Report *report)
{
    while (control_take_report(server->control, report)) {
        if (report->run_id == server->run_id)
            return true;
        control_free_report(report);
    }
    return false;
}

void control_server_admit(const struct control_server *server, uint64_t client_timeout_ns)
{
    control_keep_alive(server->control, server->run_id, 0, client_timeout_ns);
}

void control_server_send(const struct control_server *server, uint64_t id, uint32_t serial, ddsweep_OrderBody body)
{
    ddsweep_Order order = {.run_id = server->run_id, .addressee = id, .serial = serial, .body = body};
    control_send(server->control, &order);
}

void control_server_tell(struct control_server *server, uint64_t id, ddsweep_OrderBody body)
{
    server->serial++;
    control_server_send(server, id, server->serial, body);
}

void control_server_tell_range(struct control_server *server, uint32_t first, uint32_t last, ddsweep_OrderBody body)
{
    server->serial++;
    ddsweep_Order order = {
        .run_id = server->run_id, .first_cookie = first, .last_cookie = last, .serial = server->serial, .body = body};
    if (first <= last)
        control_send(server->control, &order);
}

void control_server_dismiss(struct control_server *server, uint64_t id, const struct error *reason)
{
    control_server_tell(server, id, order_make_goodbye(reason->text));
}

void control_server_refuse(struct control_server *server, uint64_t id, const char *role, const struct error *reason,
                           struct notes *warnings)
{
    control_server_dismiss(server, id, reason);
    notes_add(warnings, "a %s was turned away: %.*s", role, (int)strcspn(reason->text, "\n"), reason->text);
}
