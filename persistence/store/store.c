#include "persistence/store/store.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/host.h"
#include "base/os/wake.h"
#include "control/control.h"
#include "control/control_check.h"
#include "persistence/store/folder.h"
#include "persistence/store/server.h"
#include "transport/wire.h"

#include <sys/param.h>
#include <unistd.h>

struct store {
    const struct store_setup *setup;
    struct store_folder folder;
    ddsweep_Endpoint endpoint;
    int listener;
    struct control *control;
    struct server *server;
    uint64_t id, run_id, heard_ns;
    bool dismissed;
};

static void report(const struct store *store, const ddsweep_ReportBody *body)
{
    control_send(store->control, &(ddsweep_Report){.run_id = store->run_id, .sender = store->id, .body = *body});
}

static bool take_hellos(struct store *store, struct error *error)
{
    for (ddsweep_Hello hello; control_take_hello(store->control, &hello);) {
        if (store->server || hello.run_id == store->run_id)
            continue;
        if (!control_check_hello(&hello, error))
            return false;
        ddsweep_ReportBody body = {._d = ddsweep_REPORT_STORE, ._u.store = {store->endpoint, store->setup->timeout_ns}};
        TEXT_COPY(body._u.store.host, host_name().text);
        TEXT_COPY(body._u.store.folder, store->folder.path);
        TEXT_COPY(body._u.store.file_system, store_folder_file_system(store->folder.path).text);
        store->run_id = hello.run_id;
        store->heard_ns = clock_now_ns();
        report(store, &body);
    }
    return true;
}

static bool obey(struct store *store, const ddsweep_Order *order, struct error *error)
{
    const ddsweep_OrderBody *body = &order->body;
    if (body->_d == ddsweep_ORDER_PERSIST && order->addressee == store->id && !store->server)
        return control_check_order(order, error) &&
               (store->server =
                    server_start(store->listener, store->folder.path, &body->_u.persist, store->run_id, error));
    if (body->_d != ddsweep_ORDER_GOODBYE || (order->addressee && order->addressee != store->id))
        return true;
    store->dismissed = true;
    if (!store->server && !body->_u.goodbye.reason[0])
        return fail(error, "the publisher ended its test without this store\n  give the publisher --persist");
    return !body->_u.goodbye.reason[0] ||
           fail(error, "the publisher %s: %s", order->addressee ? "turned this store away" : "ended the test",
                body->_u.goodbye.reason);
}

static bool take_orders(struct store *store, struct error *error)
{
    for (ddsweep_Order order; !store->dismissed && control_take_order(store->control, &order);) {
        if (order.run_id != store->run_id)
            continue;
        if (!obey(store, &order, error))
            return false;
        store->heard_ns = clock_now_ns();
    }
    return true;
}

static bool fail_silent(const struct store *store, struct error *error)
{
    const struct network_config *network = &store->setup->network;
    struct label timeout = duration_label(store->setup->timeout_ns);
    char where[128];
    network_describe(network, network->family, where, sizeof where);
    if (store->server)
        return fail(error,
                    "the publisher has been silent for %s: it died, or the network to it is down\n"
                    "  check it and start the test again; if it was only held up, raise --timeout",
                    timeout.text);
    return fail(error,
                "no publisher asked for this store within %s\n  looked for %s from %s\n"
                "  start it with: ddsweep publisher --test throughput --persist source %s",
                timeout.text, address_label(&network->peers[0]).text, where, network_option(network).text);
}

static void follow(struct store *store, struct error *error)
{
    store->heard_ns = clock_now_ns();
    while (wake_check(error) && take_hellos(store, error) && take_orders(store, error) && !store->dismissed &&
           (!store->server || server_check(store->server, error))) {
        uint64_t deadline_ns = store->heard_ns + store->setup->timeout_ns;
        uint64_t announce_ns = store->server ? NEVER : control_announce(store->control);
        if (clock_now_ns() >= deadline_ns) {
            fail_silent(store, error);
            return;
        }
        wake_wait(MIN(deadline_ns, announce_ns));
    }
}

/* Stores take the ports of the highest cookies, downwards, so that they need not know how many subscribers there are.
 */
static void serve(struct store *store, uint64_t *messages, struct error *error)
{
    const struct store_setup *setup = store->setup;
    uint32_t cookie = MAX_SUBSCRIBERS + 1 - setup->number;
    store->endpoint = endpoint_to_wire(network_endpoint(&setup->network, cookie, NULL));
    store->endpoint.cookie = setup->number;
    union address address = store_address(&store->endpoint, &setup->network);
    if ((store->listener = server_listen(&address, error)) < 0)
        return;
    if ((store->control = control_open(&(struct control_setup){&setup->network, cookie}, error))) {
        follow(store, error);
        *messages = server_stop(store->server);
        ddsweep_ReportBody goodbye = {._d = ddsweep_REPORT_GOODBYE};
        TEXT_COPY(goodbye._u.goodbye.reason, error->text);
        if (store->run_id && !store->dismissed)
            report(store, &goodbye);
        control_close(store->control, store->dismissed ? 0 : 500 * MILLISECOND);
    }
    close(store->listener);
}

bool store_run(const struct store_setup *setup, uint64_t *messages, struct error *error)
{
    struct store store = {setup, .folder.lock = -1, .id = host_random_id()};
    struct tmpdir temporary = {""};
    if ((setup->parent || store_folder_make_temporary(&temporary, error)) &&
        store_folder_open(&store.folder, setup->parent ? setup->parent : temporary.path, setup->number, error))
        serve(&store, messages, error);
    store_folder_close(&store.folder);
    tmpdir_remove(&temporary);
    return !error_is_set(error);
}
