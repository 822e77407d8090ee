#include "persistence/store/store.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/host.h"
#include "base/os/wake.h"
#include "base/os/watchdog.h"
#include "control/client.h"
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
    struct control_client client;
    struct server *server; /* NULL until the publisher has admitted the store */
};

static bool take_hellos(struct store *store, struct error *error)
{
    for (ddsweep_Hello hello; control_client_take_hello(&store->client, &hello);) {
        if (store->client.admitted)
            continue;
        if (!control_client_accept_hello(&store->client, &hello, clock_now_ns(), error))
            return false;
        ddsweep_Store join = {.endpoint = store->endpoint, .timeout_ns = store->setup->timeout_ns};
        TEXT_COPY(join.host, host_name().text);
        TEXT_COPY(join.folder, store->folder.path);
        TEXT_COPY(join.file_system, store_folder_file_system(store->folder.path).text);
        control_client_send(&store->client, 0, report_make_store(join));
    }
    return true;
}

static bool on_order(void *context, const ddsweep_Order *order, struct error *error)
{
    struct store *store = context;
    struct control_client *client = &store->client;
    const ddsweep_Persist *persist = order_as_persist(order);
    if (persist && order->addressee == client->id && !client->admitted) {
        if (!control_check_order(order, error))
            return false;
        store->server = server_start(store->listener, store->folder.path, persist, client->run_id, error);
        client->admitted = store->server != NULL;
        return client->admitted;
    }
    if (order_kind(order) != ddsweep_ORDER_GOODBYE || (order->addressee && order->addressee != client->id))
        return true;
    if (!control_client_accept_goodbye(client, order, "store", error))
        return false;
    return client->admitted ||
           fail(error, "the publisher ended its test without this store\n  give the publisher --persist");
}

static bool fail_not_found(const struct store *store, struct error *error)
{
    const struct network_config *network = &store->setup->network;
    struct label timeout = duration_label(store->setup->timeout_ns);
    char where[128];
    network_describe(network, network->family, where, sizeof where);
    return fail(error,
                "no publisher asked for this store within %s\n  looked for %s from %s\n"
                "  start it with: ddsweep publisher --test throughput --persist source %s",
                timeout.text, address_label(&network->peers[0]).text, where, network_option(network).text);
}

static bool serve(struct store *store, struct error *error)
{
    struct control_client *client = &store->client;
    liveness_renew(&client->server_liveness, clock_now_ns());
    while (wake_check(error) && take_hellos(store, error) &&
           control_client_take_orders(client, on_order, store, error)) {
        if (client->dismissed)
            return true;
        if (store->server && !server_check(store->server, error))
            return false;
        uint64_t deadline_ns = liveness_deadline_ns(&client->server_liveness);
        uint64_t discover_ns = control_client_discover(client);
        if (!liveness_is_silent(&client->server_liveness, clock_now_ns()))
            wake_wait(MIN(deadline_ns, discover_ns));
        else if (client->admitted)
            return liveness_fail(&client->server_liveness, "the publisher", error);
        else
            return fail_not_found(store, error);
    }
    return false;
}

/* Stores use the ports of the highest cookies, counting down, so they need not know the number of subscribers. */
static void listen_and_serve(struct store *store, uint64_t *messages, struct error *error)
{
    const struct store_setup *setup = store->setup;
    uint32_t cookie = MAX_SUBSCRIBERS + 1 - setup->number;
    store->endpoint = endpoint_to_wire(network_endpoint(&setup->network, cookie, NULL));
    store->endpoint.cookie = setup->number;
    union address address = store_address(&store->endpoint, &setup->network);
    store->listener = server_listen(&address, error);
    if (store->listener < 0)
        return;
    struct control_client *client = &store->client;
    if (control_client_open(client, &(struct control_setup){&setup->network, cookie}, error)) {
        watchdog_set_goodbye(control_client_last_goodbye, client);
        serve(store, error);
        *messages = server_stop(store->server);
        watchdog_set_goodbye(NULL, NULL);
        if (!client->dismissed)
            control_client_say_goodbye(client, 0, error->text);
        control_close(client->control, client->dismissed ? 0 : 500 * MILLISECOND);
    }
    close(store->listener);
}

bool store_run(const struct store_setup *setup, uint64_t *messages, struct error *error)
{
    struct store store = {setup, .folder.lock = -1,
                          .client = control_client_make(host_random_id(), setup->timeout_ns, clock_now_ns())};
    struct tmpdir temporary = {""};
    if ((setup->parent || store_folder_make_temporary(&temporary, error)) &&
        store_folder_open(&store.folder, setup->parent ? setup->parent : temporary.path, setup->number, error))
        listen_and_serve(&store, messages, error);
    store_folder_close(&store.folder);
    tmpdir_remove(&temporary);
    return !error_is_set(error);
}
