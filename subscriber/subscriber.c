#include "subscriber/subscriber.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "base/os/host.h"
#include "base/os/wake.h"
#include "subscriber/executor.h"
#include "transport/diagnosis.h"
#include "transport/rendezvous.h"
#include "transport/wire.h"

#include <stdlib.h>
#include <sys/param.h>

struct subscriber {
    struct subscriber_setup setup;
    struct executor executor;
    uint64_t heard_ns;
    uint64_t watched_since_ns; /* when the last link or step began, from which failed calls count */
    char publisher_host[64];
};

static void join(struct subscriber *subscriber, const ddsweep_Hello *hello)
{
    const struct subscriber_setup *setup = &subscriber->setup;
    ddsweep_ReportBody body = {._d = ddsweep_REPORT_JOIN};
    ddsweep_Join *join = &body._u.join;
    *join = (ddsweep_Join){.endpoint = endpoint_to_wire(network_endpoint(&setup->network, setup->cookie, setup->group)),
                           .echo = setup->echo,
                           .offer = setup->offer,
                           .timeout_ns = setup->timeout_ns};
    cpu_set_t cpus = cpu_allowed();
    memcpy(join->cpus, &cpus, sizeof join->cpus);
    TEXT_COPY(join->wait, setup->wait ? setup->wait : "");
    TEXT_COPY(join->host, host_name().text);
    TEXT_COPY(join->boot_id, host_boot_id().text);
    TEXT_COPY(join->clock_id, host_clock_id().text);
    TEXT_COPY(join->cpu_model, host_cpu_model().text);
    TEXT_COPY(subscriber->publisher_host, hello->host);
    subscriber->executor.run_id = hello->run_id;
    subscriber->executor.admitted = false;
    subscriber->heard_ns = clock_now_ns();
    executor_send(&subscriber->executor, 0, &body);
}

/* A host has one publisher in a domain, so a new one means that the last has gone. */
static bool take_hellos(struct subscriber *subscriber, struct error *error)
{
    struct executor *executor = &subscriber->executor;
    for (ddsweep_Hello hello; !executor->dismissed && control_take_hello(executor->control, &hello);) {
        bool same_host = text_is(hello.host, subscriber->publisher_host);
        if (hello.run_id == executor->run_id || (executor->admitted && !same_host))
            continue;
        if (executor->started)
            return fail(error,
                        "the publisher on %s died, and another has taken its place\n"
                        "  start this subscriber again to join the new test",
                        hello.host);
        if (!control_check_hello(&hello, error))
            return false;
        join(subscriber, &hello);
    }
    return true;
}

/* A publisher whose link has failed asks for a sign of life, to hear what only this end can see. */
static bool asks_what_was_seen(const struct subscriber *subscriber, const ddsweep_Order *order)
{
    uint32_t cookie = subscriber->setup.cookie;
    return order->body._d == ddsweep_ORDER_ALIVE && subscriber->executor.admitted && order->first_cookie <= cookie &&
           cookie <= order->last_cookie;
}

static void tell_what_was_seen(const struct subscriber *subscriber, uint32_t serial)
{
    ddsweep_ReportBody body = {._d = ddsweep_REPORT_DONE, ._u.done.clock_ns = clock_now_ns()};
    char seen[400];
    diagnose_for_peer(&subscriber->setup.network, subscriber->watched_since_ns, seen, sizeof seen);
    if (seen[0])
        TEXT_FORMAT(body._u.done.warning, "at subscriber %u, %s", subscriber->setup.cookie, seen);
    executor_send(&subscriber->executor, serial, &body);
}

static void watch_calls(struct subscriber *subscriber, const ddsweep_Order *order)
{
    const struct executor *executor = &subscriber->executor;
    if (order->body._d == ddsweep_ORDER_OPEN || order->body._d == ddsweep_ORDER_STEP)
        subscriber->watched_since_ns = clock_now_ns();
    else if (order->body._d == ddsweep_ORDER_FINISH && flow_exists(&executor->step.forward))
        diagnose_warn_of_failed_calls(subscriber->watched_since_ns, executor->warnings);
}

static bool take_orders(struct subscriber *subscriber, struct error *error)
{
    struct executor *executor = &subscriber->executor;
    for (ddsweep_Order order; !executor->dismissed && control_take_order(executor->control, &order);) {
        if (order.run_id != executor->run_id)
            continue;
        watch_calls(subscriber, &order);
        if (asks_what_was_seen(subscriber, &order))
            tell_what_was_seen(subscriber, order.serial);
        else if (!executor_obey(executor, &order, error))
            return false;
        subscriber->heard_ns = clock_now_ns();
    }
    return true;
}

static bool fail_silent(const struct subscriber *subscriber, struct error *error)
{
    const struct network_config *network = &subscriber->setup.network;
    struct label timeout = duration_label(subscriber->setup.timeout_ns);
    if (subscriber->executor.admitted) {
        fail(error,
             "the publisher on %s has been silent for %s: it died, or the network to it is down\n"
             "  check it and start the test again; if it was only held up, raise --timeout",
             subscriber->publisher_host, timeout.text);
        diagnose_silence(network, address_label(&network->peers[0]).text,
                         network_control_port(network, PUBLISHER_COOKIE), subscriber->heard_ns, error);
        return false;
    }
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

static bool follow(struct subscriber *subscriber, struct error *error)
{
    struct executor *executor = &subscriber->executor;
    while (wake_check(error) && take_orders(subscriber, error) && take_hellos(subscriber, error)) {
        if (executor->dismissed)
            return true;
        uint64_t deadline_ns = subscriber->heard_ns + subscriber->setup.timeout_ns;
        if (clock_now_ns() >= deadline_ns)
            return fail_silent(subscriber, error);
        uint64_t announce_ns = executor->admitted ? NEVER : control_announce(executor->control);
        if (!executor_attend(executor, &deadline_ns, error))
            return false;
        wake_wait(MIN(deadline_ns, announce_ns));
    }
    return false;
}

static bool find_by_shared_memory(struct subscriber *subscriber, struct error *error)
{
    while (subscriber->setup.network.by_shared_memory && !rendezvous_find(&subscriber->setup.network)) {
        if (clock_now_ns() >= subscriber->heard_ns + subscriber->setup.timeout_ns)
            return fail_silent(subscriber, error);
        wake_wait(clock_now_ns() + 20 * MILLISECOND);
        if (!wake_check(error))
            return false;
    }
    return true;
}

static void leave(struct executor *executor, const struct error *outcome)
{
    ddsweep_ReportBody goodbye = {._d = ddsweep_REPORT_GOODBYE};
    TEXT_COPY(goodbye._u.goodbye.reason, executor->dismissed ? "" : outcome->text);
    if (executor->run_id)
        executor_send(executor, 0, &goodbye);
    executor_stop(executor);
    /* A publisher that dismissed us does not depend on the answer; one that we leave must learn why. */
    control_close(executor->control, (executor->dismissed ? 100 : 500) * MILLISECOND);
}

bool subscriber_run(const struct subscriber_setup *setup, const struct watcher *watcher, struct notes *warnings,
                    struct subscriber_totals *totals, struct error *error)
{
    struct subscriber *subscriber = allocate(sizeof *subscriber);
    struct executor *executor = &subscriber->executor;
    subscriber->setup = *setup;
    subscriber->heard_ns = clock_now_ns();
    executor->setup = &subscriber->setup;
    executor->warnings = warnings;
    executor->totals = totals;
    executor->id = host_random_id();
    executor->watcher = watcher;
    memcpy(executor->end.logs, setup->latency_files, sizeof executor->end.logs);

    char where[128], text[192];
    network_describe(&setup->network, setup->network.family, where, sizeof where);
    TEXT_FORMAT(text, "subscriber %u is waiting for the publisher on %s", setup->cookie, where);
    watcher->waiting(watcher->context, text);
    if (find_by_shared_memory(subscriber, error) &&
        (executor->control = control_open(&(struct control_setup){&subscriber->setup.network, setup->cookie}, error))) {
        follow(subscriber, error);
        leave(executor, error);
    }
    free(subscriber);
    return !error_is_set(error);
}
