#include "subscriber/subscriber.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "base/os/host.h"
#include "base/os/wake.h"
#include "subscriber/follower.h"
#include "transport/diagnosis.h"
#include "transport/rendezvous.h"
#include "transport/wire.h"

#include <stdlib.h>
#include <sys/param.h>

struct subscriber {
    struct subscriber_setup setup;
    struct follower follower;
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
    subscriber->follower.run_id = hello->run_id;
    subscriber->follower.admitted = false;
    subscriber->heard_ns = clock_now_ns();
    follower_send(&subscriber->follower, 0, &body);
}

/* A host has one publisher in a domain, so a new one means that the last has gone. */
static bool take_hellos(struct subscriber *subscriber, struct error *error)
{
    struct follower *follower = &subscriber->follower;
    for (ddsweep_Hello hello; !follower->dismissed && control_take_hello(follower->control, &hello);) {
        bool same_host = text_is(hello.host, subscriber->publisher_host);
        if (hello.run_id == follower->run_id || (follower->admitted && !same_host))
            continue;
        if (follower->started)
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
    return order->body._d == ddsweep_ORDER_ALIVE && subscriber->follower.admitted && order->first_cookie <= cookie &&
           cookie <= order->last_cookie;
}

static void tell_what_was_seen(const struct subscriber *subscriber, uint32_t serial)
{
    ddsweep_ReportBody body = {._d = ddsweep_REPORT_DONE, ._u.done.clock_ns = clock_now_ns()};
    char seen[400];
    diagnose_for_peer(&subscriber->setup.network, subscriber->watched_since_ns, seen, sizeof seen);
    if (seen[0])
        TEXT_FORMAT(body._u.done.warning, "at subscriber %u, %s", subscriber->setup.cookie, seen);
    follower_send(&subscriber->follower, serial, &body);
}

static void watch_calls(struct subscriber *subscriber, const ddsweep_Order *order)
{
    const struct follower *follower = &subscriber->follower;
    if (order->body._d == ddsweep_ORDER_OPEN || order->body._d == ddsweep_ORDER_STEP)
        subscriber->watched_since_ns = clock_now_ns();
    else if (order->body._d == ddsweep_ORDER_FINISH && flow_exists(&follower->step.forward))
        diagnose_warn_of_failed_calls(subscriber->watched_since_ns, follower->warnings);
}

static bool take_orders(struct subscriber *subscriber, struct error *error)
{
    struct follower *follower = &subscriber->follower;
    for (ddsweep_Order order; !follower->dismissed && control_take_order(follower->control, &order);) {
        if (order.run_id != follower->run_id)
            continue;
        watch_calls(subscriber, &order);
        if (asks_what_was_seen(subscriber, &order))
            tell_what_was_seen(subscriber, order.serial);
        else if (!follower_obey(follower, &order, error))
            return false;
        subscriber->heard_ns = clock_now_ns();
    }
    return true;
}

static bool fail_silent(const struct subscriber *subscriber, struct error *error)
{
    const struct network_config *network = &subscriber->setup.network;
    struct label timeout = duration_label(subscriber->setup.timeout_ns);
    if (subscriber->follower.admitted) {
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
    struct follower *follower = &subscriber->follower;
    while (wake_check(error) && take_orders(subscriber, error) && take_hellos(subscriber, error)) {
        if (follower->dismissed)
            return true;
        uint64_t deadline_ns = subscriber->heard_ns + subscriber->setup.timeout_ns;
        if (clock_now_ns() >= deadline_ns)
            return fail_silent(subscriber, error);
        uint64_t announce_ns = follower->admitted ? NEVER : control_announce(follower->control);
        if (!follower_attend(follower, &deadline_ns, error))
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

static void leave(struct follower *follower, const struct error *outcome)
{
    ddsweep_ReportBody goodbye = {._d = ddsweep_REPORT_GOODBYE};
    TEXT_COPY(goodbye._u.goodbye.reason, follower->dismissed ? "" : outcome->text);
    if (follower->run_id)
        follower_send(follower, 0, &goodbye);
    follower_stop(follower);
    /* A publisher that dismissed us does not depend on the answer; one that we leave must learn why. */
    control_close(follower->control, (follower->dismissed ? 100 : 500) * MILLISECOND);
}

bool subscriber_run(const struct subscriber_setup *setup, const struct watcher *watcher, struct notes *warnings,
                    struct subscriber_totals *totals, struct error *error)
{
    struct subscriber *subscriber = allocate(sizeof *subscriber);
    struct follower *follower = &subscriber->follower;
    subscriber->setup = *setup;
    subscriber->heard_ns = clock_now_ns();
    follower->setup = &subscriber->setup;
    follower->warnings = warnings;
    follower->totals = totals;
    follower->id = host_random_id();
    follower->watcher = watcher;
    memcpy(follower->end.logs, setup->latency_files, sizeof follower->end.logs);

    char where[128], text[192];
    network_describe(&setup->network, setup->network.family, where, sizeof where);
    TEXT_FORMAT(text, "subscriber %u is waiting for the publisher on %s", setup->cookie, where);
    watcher->waiting(watcher->context, text);
    if (find_by_shared_memory(subscriber, error) &&
        (follower->control = control_open(&(struct control_setup){&subscriber->setup.network, setup->cookie}, error))) {
        follow(subscriber, error);
        leave(follower, error);
    }
    free(subscriber);
    return !error_is_set(error);
}
