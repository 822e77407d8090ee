#include "subscriber/subscriber.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "base/os/host.h"
#include "base/os/wake.h"
#include "base/os/watchdog.h"
#include "subscriber/executor.h"
#include "transport/diagnosis.h"
#include "transport/rendezvous.h"
#include "transport/wire.h"

#include <stdlib.h>
#include <sys/param.h>

struct subscriber {
    struct subscriber_setup setup;
    struct executor executor;
    uint64_t watched_since_ns; /* when the last link or step began; system calls that failed since are reported */
};

static ddsweep_Join make_join(const struct subscriber_setup *setup)
{
    ddsweep_Join join = {.endpoint = endpoint_to_wire(network_endpoint(&setup->network, setup->cookie, setup->group)),
                         .echo = setup->echo,
                         .offer = setup->offer,
                         .timeout_ns = setup->timeout_ns};
    cpu_set_t cpus = cpu_allowed();
    memcpy(join.cpus, &cpus, sizeof join.cpus);
    TEXT_COPY(join.wait, setup->wait ? setup->wait : "");
    TEXT_COPY(join.host, host_name().text);
    TEXT_COPY(join.boot_id, host_boot_id().text);
    TEXT_COPY(join.clock_id, host_clock_id().text);
    TEXT_COPY(join.cpu_model, host_cpu_model().text);
    return join;
}

/* A host has one publisher in a domain, so a new one there means that the last has gone. */
static bool take_hellos(struct subscriber *subscriber, struct error *error)
{
    struct control_client *client = &subscriber->executor.client;
    for (ddsweep_Hello hello; control_client_take_hello(client, &hello);) {
        if (client->admitted && !text_is(hello.host, client->server_host))
            continue;
        if (subscriber->executor.started)
            return fail(error,
                        "the publisher on %s died, and another has taken its place\n"
                        "  start this subscriber again to join the new test",
                        hello.host);
        if (!control_client_accept_hello(client, &hello, clock_now_ns(), error))
            return false;
        control_client_send(client, 0, report_make_join(make_join(&subscriber->setup)));
    }
    return true;
}

/* A publisher whose link has failed sends ORDER_ALIVE to a range of cookies, to learn of errors at their ends. */
static bool asks_for_diagnosis(const struct subscriber *subscriber, const ddsweep_Order *order)
{
    uint32_t cookie = subscriber->setup.cookie;
    return order_kind(order) == ddsweep_ORDER_ALIVE && subscriber->executor.client.admitted &&
           order->first_cookie <= cookie && cookie <= order->last_cookie;
}

static void send_diagnosis(const struct subscriber *subscriber, uint32_t serial)
{
    ddsweep_Done done = {.clock_ns = clock_now_ns()};
    char seen[400];
    diagnose_for_peer(&subscriber->setup.network, subscriber->watched_since_ns, seen, sizeof seen);
    if (seen[0])
        TEXT_FORMAT(done.warning, "at subscriber %u, %s", subscriber->setup.cookie, seen);
    control_client_send(&subscriber->executor.client, serial, report_make_done(done));
}

static void track_failed_system_calls(struct subscriber *subscriber, const ddsweep_Order *order)
{
    const struct executor *executor = &subscriber->executor;
    if (order_kind(order) == ddsweep_ORDER_OPEN || order_kind(order) == ddsweep_ORDER_STEP)
        subscriber->watched_since_ns = clock_now_ns();
    else if (order_kind(order) == ddsweep_ORDER_FINISH && flow_exists(&executor->step.forward))
        diagnose_warn_of_failed_calls(subscriber->watched_since_ns, executor->warnings);
}

static bool on_order(void *context, const ddsweep_Order *order, struct error *error)
{
    struct subscriber *subscriber = context;
    track_failed_system_calls(subscriber, order);
    if (!asks_for_diagnosis(subscriber, order))
        return executor_start_order(&subscriber->executor, order, error);
    send_diagnosis(subscriber, order->serial);
    return true;
}

static bool fail_silent(const struct subscriber *subscriber, struct error *error)
{
    const struct network_config *network = &subscriber->setup.network;
    const struct control_client *client = &subscriber->executor.client;
    char who[128];
    TEXT_FORMAT(who, "the publisher on %s", client->server_host);
    liveness_fail(&client->server_liveness, who, error);
    diagnose_silence(network, address_label(&network->peers[0]).text, network_control_port(network, PUBLISHER_COOKIE),
                     client->server_liveness.heard_ns, error);
    return false;
}

static bool fail_not_found(const struct subscriber *subscriber, struct error *error)
{
    const struct network_config *network = &subscriber->setup.network;
    struct label timeout = duration_label(subscriber->setup.timeout_ns);
    char where[128];
    network_describe(network, network->family, where, sizeof where);
    fail(error, "no publisher answered within %s", timeout.text);
    error_hint(error, "looked for %s from %s",
               network->by_shared_memory ? "shmem://" : address_label(&network->peers[0]).text, where);
    if (diagnose_discovery(network, network_control_port(network, subscriber->setup.cookie),
                           network_control_port(network, PUBLISHER_COOKIE), error))
        return false;
    if (network->interface.loopback)
        error_hint(error, "start it with: ddsweep publisher %s; if it is on another host, name that with --peer",
                   network_option(network).text);
    else
        error_hint(error, "start it there with: ddsweep publisher %s --peer %s", network_option(network).text,
                   address_label(interface_address(&network->interface, network->family)).text);
    return false;
}

static bool serve(struct subscriber *subscriber, struct error *error)
{
    struct control_client *client = &subscriber->executor.client;
    while (wake_check(error) && control_client_take_orders(client, on_order, subscriber, error) &&
           take_hellos(subscriber, error)) {
        if (client->dismissed)
            return true;
        if (liveness_is_silent(&client->server_liveness, clock_now_ns()))
            return client->admitted ? fail_silent(subscriber, error) : fail_not_found(subscriber, error);
        uint64_t deadline_ns = liveness_deadline_ns(&client->server_liveness);
        uint64_t discover_ns = control_client_discover(client);
        if (!executor_process(&subscriber->executor, &deadline_ns, error))
            return false;
        wake_wait(MIN(deadline_ns, discover_ns));
    }
    return false;
}

static bool find_by_shared_memory(struct subscriber *subscriber, struct error *error)
{
    while (subscriber->setup.network.by_shared_memory && !rendezvous_find(&subscriber->setup.network)) {
        if (liveness_is_silent(&subscriber->executor.client.server_liveness, clock_now_ns()))
            return fail_not_found(subscriber, error);
        wake_wait(clock_now_ns() + 20 * MILLISECOND);
        if (!wake_check(error))
            return false;
    }
    return true;
}

static void leave(struct executor *executor, const struct error *outcome)
{
    const struct control_client *client = &executor->client;
    control_client_say_goodbye(client, 0, client->dismissed ? "" : outcome->text);
    watchdog_set_goodbye(NULL, NULL);
    executor_stop(executor);
    /* A publisher that dismissed us does not depend on the answer; one that we leave must learn why. */
    control_close(client->control, (client->dismissed ? 100 : 500) * MILLISECOND);
}

bool subscriber_run(const struct subscriber_setup *setup, const struct watcher *watcher, struct notes *warnings,
                    struct subscriber_totals *totals, struct error *error)
{
    struct subscriber *subscriber = allocate(sizeof *subscriber);
    struct executor *executor = &subscriber->executor;
    subscriber->setup = *setup;
    executor->client = control_client_make(host_random_id(), setup->timeout_ns, clock_now_ns());
    executor->setup = &subscriber->setup;
    executor->warnings = warnings;
    executor->totals = totals;
    executor->watcher = watcher;
    memcpy(executor->end.logs, setup->latency_files, sizeof executor->end.logs);

    char where[128], text[192];
    network_describe(&setup->network, setup->network.family, where, sizeof where);
    TEXT_FORMAT(text, "subscriber %u is waiting for the publisher on %s", setup->cookie, where);
    watcher->waiting(watcher->context, text);
    struct control_setup control = {&subscriber->setup.network, setup->cookie,
                                    .type = type_claim_of(setup->type, false)};
    if (find_by_shared_memory(subscriber, error) && control_client_open(&executor->client, &control, error)) {
        watchdog_set_goodbye(control_client_last_goodbye, &executor->client);
        serve(subscriber, error);
        leave(executor, error);
    }
    free(subscriber);
    return !error_is_set(error);
}
