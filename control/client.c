#include "control/client.h"

#include "base/os/clock.h"

struct control_client control_client_make(uint64_t id, uint64_t timeout_ns, uint64_t now_ns)
{
    return (struct control_client){.id = id, .server_liveness = liveness_start(timeout_ns, now_ns)};
}

bool control_client_open(struct control_client *client, const struct control_setup *setup, struct error *error)
{
    client->control = control_open(setup, error);
    return client->control != NULL;
}

bool control_client_take_hello(struct control_client *client, ddsweep_Hello *hello)
{
    while (!client->dismissed && control_take_hello(client->control, hello))
        if (hello->run_id != client->run_id)
            return true;
    return false;
}

bool control_client_accept_hello(struct control_client *client, const ddsweep_Hello *hello, uint64_t now_ns,
                                 struct error *error)
{
    if (!control_check_hello(hello, error))
        return false;
    client->run_id = hello->run_id;
    client->admitted = false;
    TEXT_COPY(client->server_host, hello->host);
    liveness_renew(&client->server_liveness, now_ns);
    return true;
}

bool control_client_take_orders(struct control_client *client, order_handler *handler, void *context,
                                struct error *error)
{
    for (ddsweep_Order order; !client->dismissed && control_take_order(client->control, &order);) {
        if (order.run_id != client->run_id)
            continue;
        if (!handler(context, &order, error))
            return false;
        /* After the handler, so that a slow order, such as one that opens a link, does not count as silence. */
        liveness_renew(&client->server_liveness, clock_now_ns());
    }
    return true;
}

struct announcement control_client_accept_plan(struct control_client *client, const ddsweep_Plan *plan)
{
    client->admitted = true;
    control_keep_alive(client->control, client->run_id, client->id, plan->timeout_ns);
    return control_announcement(client->control);
}

bool control_client_accept_goodbye(struct control_client *client, const ddsweep_Order *goodbye, const char *role,
                                   struct error *error)
{
    const char *reason = order_goodbye_reason(goodbye);
    client->dismissed = true;
    if (!reason[0])
        return true;
    if (goodbye->addressee)
        return fail(error, "the publisher turned this %s away: %s", role, reason);
    return fail(error, "the publisher ended the test: %s", reason);
}

void control_client_send(const struct control_client *client, uint32_t serial, ddsweep_ReportBody body)
{
    ddsweep_Report report = {.run_id = client->run_id, .sender = client->id, .serial = serial, .body = body};
    control_send(client->control, &report);
}

void control_client_say_goodbye(const struct control_client *client, uint32_t serial, const char *reason)
{
    if (client->run_id)
        control_client_send(client, serial, report_make_goodbye(reason));
}

void control_client_last_goodbye(void *client, const char *reason)
{
    const struct control_client *leaving = client;
    control_client_say_goodbye(leaving, 0, reason);
    control_flush(leaving->control);
}

uint64_t control_client_discover(struct control_client *client)
{
    if (client->admitted)
        return NEVER;
    return control_announce(client->control);
}
