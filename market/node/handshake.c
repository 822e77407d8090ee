#include "market/node/handshake.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/host.h"
#include "control/control_check.h"
#include "market/node/peers.h"
#include "subscriber/agreement.h"
#include "transport/diagnosis.h"
#include "transport/wire.h"

#include <sys/param.h>

static void send_order(const struct peer *peer, ddsweep_OrderBody body)
{
    control_server_send(&peer->handshake->server, peer->id, peer->serial, body);
}

static void refuse_join(const struct handshake *handshake, const ddsweep_Report *join, const char *reason)
{
    control_server_send(&handshake->server, join->sender, join->serial, order_make_goodbye(reason));
}

void handshake_say_goodbye(const struct peer *peer, const char *reason)
{
    if (peer->handshake->listens)
        send_order(peer, order_make_goodbye(reason));
    else
        control_client_say_goodbye(&peer->handshake->client, peer->serial, reason);
}

void handshake_confirm(const struct peer *peer)
{
    if (peer->handshake->listens)
        send_order(peer, order_make_step((ddsweep_Step){0}));
    else
        control_client_send(&peer->handshake->client, peer->serial, report_make_done((ddsweep_Done){0}));
}

static struct endpoint own_endpoint(const struct peer *peer, const char *group)
{
    struct endpoint endpoint = network_endpoint(&peer->handshake->network, !peer->handshake->listens, group);
    endpoint.port = peer->lease.port;
    endpoint.group_port = peer->lease.port + 1;
    return endpoint;
}

bool handshake_listen(struct node *node, const struct network_config *network, struct error *error)
{
    struct handshake *handshake = &node->handshakes[node->handshake_count++];
    *handshake = (struct handshake){.network = *network, .listens = true, .server = control_server_make()};
    handshake->request = middleware_request_of(&node->setup->config->middleware);
    struct control_setup setup = {&handshake->network, .market = true, .request = handshake->request};
    return control_server_open(&handshake->server, setup, error);
}

/* A join from the port of an existing peer shows that this peer has died. Its link would go on sending to that port. */
static void dismiss_previous_port_holder(struct node *node, const ddsweep_Report *report, struct error *error)
{
    const ddsweep_Endpoint *taken = &report_as_join(report)->endpoint;
    node_foreach_peer(peer, node) {
        const struct endpoint *held = &peer->endpoint;
        if (peer->handshake->listens && peer->id != report->sender && held->port == taken->port &&
            text_is(held->ipv4, taken->ipv4) && text_is(held->ipv6, taken->ipv6))
            peer_dismiss(node, peer, "it has gone, and another process has its port", error);
    }
}

static void on_join(struct node *node, struct handshake *handshake, const ddsweep_Report *report, struct error *error)
{
    const struct run_config *config = node->setup->config;
    const ddsweep_Join *join = report_as_join(report);
    dismiss_previous_port_holder(node, report, error);
    struct peer *peer = peer_add(node, handshake);
    if (!peer) {
        refuse_join(handshake, report, "it has all the connections that it can take; chain another hub");
        return;
    }
    peer->id = report->sender;
    peer->serial = report->serial;
    peer->endpoint = endpoint_from_wire(join->endpoint);
    TEXT_COPY(peer->host.text, join->host);
    control_server_admit(&handshake->server, join->timeout_ns);
    send_order(peer, order_make_plan(run_config_summary(config)));

    struct error problem = {0};
    struct link_config link = run_config_link(config, RELIABLE);
    struct label client = peer_label(peer);
    bool leased = announcement_check(control_announcement(handshake->server.control), client.text, &config->middleware,
                                     config->transport, node->findings->warnings, &problem) &&
                  port_lease_take(&peer->lease, handshake->network.family, &problem);
    peer->channel.spec.self = link.publisher = own_endpoint(peer, config->echo_group);
    link.number = ++node->links_made;
    if (leased && peer_open_link(node, peer, &link, &problem))
        send_order(peer, order_make_open(link_config_to_wire(&peer->channel.spec.config)));
    else
        peer_dismiss(node, peer, problem.text, error);
}

static void on_report(struct node *node, struct handshake *handshake, const ddsweep_Report *report, struct error *error)
{
    struct peer *sender = NULL;
    node_foreach_peer(peer, node) {
        if (peer->handshake == handshake && peer->id == report->sender) {
            liveness_renew(&peer->liveness, clock_now_ns());
            if (peer->serial == report->serial)
                sender = peer;
        }
    }
    struct error nonsense = {0};
    bool sound = control_check_report(report, &nonsense);
    bool joins = !sender && report->sender && report_as_join(report);
    if (joins && sound)
        on_join(node, handshake, report, error);
    else if (joins)
        refuse_join(handshake, report, nonsense.text);
    else if (sender && !sound)
        peer_dismiss(node, sender, nonsense.text, error);
    else if (sender && report_as_done(report) && sender->stage == PEER_PROVING)
        peer_advance(sender, PEER_PROVEN);
    else if (sender && report_goodbye_reason(report))
        peer_on_goodbye(node, sender, report_goodbye_reason(report), error);
}

/* A server may wait without end, and warnings come last. So it also says this at once. */
static void note_unreachable_client(const struct findings *findings, const struct handshake *handshake)
{
    size_t known = findings->warnings->count;
    diagnose_warn_of_unreachable_client(network_control_port(&handshake->network, PUBLISHER_COOKIE),
                                        findings->warnings);
    if (findings->warnings->count > known)
        findings->watcher->waiting(findings->watcher->context, findings->warnings->lines[known]);
}

static void process_as_server(struct node *node, struct handshake *handshake, struct error *error)
{
    for (ddsweep_Hello hello; control_take_hello(handshake->server.control, &hello);)
        continue; /* on a difference in protocol versions, it is the client that gives up */
    for (ddsweep_Report report; control_server_take_report(&handshake->server, &report); control_free_report(&report))
        on_report(node, handshake, &report, error);
    note_unreachable_client(node->findings, handshake);
}

bool handshake_connect(struct node *node, uint32_t connections, struct error *error)
{
    struct handshake *handshake = &node->handshakes[node->handshake_count++];
    *handshake = (struct handshake){.network = node->setup->client->network};
    handshake->client = control_client_make(node->id, node->setup->timeout_ns, clock_now_ns());
    if (!port_lease_take(&handshake->lease, handshake->network.family, error))
        return false;
    struct control_setup setup = {&handshake->network, .cookie = 1, .market = true, .port = handshake->lease.port};
    if (!control_client_open(&handshake->client, &setup, error))
        return false;
    for (uint32_t serial = 1; serial <= connections; serial++) {
        struct peer *peer = peer_add(node, handshake);
        peer->id = node->id;
        peer->serial = serial;
        if (!port_lease_take(&peer->lease, handshake->network.family, error))
            return false;
        peer->channel.spec.self = own_endpoint(peer, node->setup->client->group);
    }
    return true;
}

static void on_hello(struct node *node, struct handshake *handshake, const ddsweep_Hello *hello, struct error *error)
{
    struct control_client *client = &handshake->client;
    bool replaced = client->run_id != 0;
    if (!control_client_accept_hello(client, hello, clock_now_ns(), error))
        return;
    client->admitted = true; /* each connection is admitted by itself, and one hello is enough to end discovery */
    node_foreach_peer(peer, node) {
        if (peer->handshake != handshake)
            continue;
        if (replaced) {
            peer_on_goodbye(node, peer, "it died, and another has taken its place", error);
            continue;
        }
        ddsweep_Join join = {.endpoint = endpoint_to_wire(peer->channel.spec.self),
                             .timeout_ns = node->setup->timeout_ns};
        TEXT_COPY(join.host, host_name().text);
        TEXT_COPY(peer->host.text, hello->host);
        peer_advance(peer, PEER_CONNECTING);
        control_client_send(client, peer->serial, report_make_join(join));
    }
}

static void execute_order(struct node *node, struct peer *peer, const ddsweep_Order *order, struct error *error)
{
    const struct subscriber_setup *options = node->setup->client;
    struct error problem = {0};
    if (!control_check_order(order, &problem)) {
        peer_dismiss(node, peer, problem.text, error);
        return;
    }
    ddsweep_OrderKind kind = order_kind(order);
    if (kind == ddsweep_ORDER_PLAN) {
        peer->handshake->request = control_client_accept_plan(&peer->handshake->client, order_as_plan(order)).request;
        agreement_check_plan(options, order_as_plan(order), &problem);
    } else if (kind == ddsweep_ORDER_OPEN && peer->stage == PEER_CONNECTING) {
        struct link_config link = link_config_from_wire(order_as_open(order));
        peer->endpoint = link.publisher;
        if (agreement_adapt_link(options, &link, &problem))
            peer_open_link(node, peer, &link, &problem);
    } else if (kind == ddsweep_ORDER_STEP && peer->stage == PEER_PROVEN) {
        peer_advance(peer, PEER_GREETING);
    } else if (kind == ddsweep_ORDER_GOODBYE) {
        peer_on_goodbye(node, peer, order_goodbye_reason(order), error);
    }
    if (error_is_set(&problem))
        peer_dismiss(node, peer, problem.text, error);
}

/* A node has one handshake at most that does not listen. A failed order ends only its own connection, so the orders
 * after it are still taken. */
static bool on_order(void *context, const ddsweep_Order *order, struct error *error)
{
    struct node *node = context;
    node_foreach_peer(peer, node) {
        if (peer->handshake->listens)
            continue;
        liveness_renew(&peer->liveness, clock_now_ns());
        if (order->addressee == node->id && order->serial == peer->serial)
            execute_order(node, peer, order, error);
    }
    return true;
}

static void process_as_client(struct node *node, struct handshake *handshake, uint64_t *deadline_ns,
                              struct error *error)
{
    control_client_take_orders(&handshake->client, on_order, node, error);
    for (ddsweep_Hello hello; control_client_take_hello(&handshake->client, &hello);)
        on_hello(node, handshake, &hello, error);
    uint64_t discover_ns = control_client_discover(&handshake->client);
    *deadline_ns = MIN(*deadline_ns, discover_ns);
}

void handshake_process(struct node *node, struct handshake *handshake, uint64_t *deadline_ns, struct error *error)
{
    if (handshake->listens)
        process_as_server(node, handshake, error);
    else
        process_as_client(node, handshake, deadline_ns, error);
}

static struct control *control_of(const struct handshake *handshake)
{
    return handshake->listens ? handshake->server.control : handshake->client.control;
}

void handshake_flush(const struct handshake *handshake)
{
    if (control_of(handshake))
        control_flush(control_of(handshake));
}

void handshake_close(struct handshake *handshake, uint64_t linger_ns)
{
    if (control_of(handshake))
        control_close(control_of(handshake), linger_ns);
    port_lease_end(&handshake->lease);
}

void handshake_fail_unanswered(const struct node *node, const struct handshake *handshake, struct error *error)
{
    const struct network_config *network = &handshake->network;
    bool wants_hub = node->role->kind == ROLE_PROVIDER;
    uint16_t port = network_control_port(network, PUBLISHER_COOKIE);
    struct label own = address_label(interface_address(&network->interface, network->family));
    fail(error, "no %s answered at %s, port %u, within %s", wants_hub ? "hub" : "provider or hub",
         address_label(&network->peers[0]).text, port, duration_label(node->setup->timeout_ns).text);
    if (diagnose_discovery(network, handshake->lease.port, port, error))
        return;
    if (network->interface.loopback)
        error_hint(error, "start it with: ddsweep %s %u; if it is on another host, name that with --%s",
                   wants_hub ? "hub --provider-port" : "provider --port", port,
                   node->role->kind == ROLE_HUB ? "upstream" : "peer");
    else
        error_hint(error, "start it there with: ddsweep %s %u --peer %s",
                   wants_hub ? "hub --provider-port" : "provider --port", port, own.text);
}
