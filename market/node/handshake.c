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

static void send_order(const struct handshake *handshake, uint64_t id, uint32_t serial, const ddsweep_OrderBody *body)
{
    control_send(handshake->control, &(ddsweep_Order){handshake->run_id, id, .serial = serial, .body = *body});
}

static void send_report(const struct peer *peer, const ddsweep_ReportBody *body)
{
    control_send(peer->handshake->control, &(ddsweep_Report){peer->handshake->run_id, peer->id, peer->serial, *body});
}

static void turn_away(const struct handshake *handshake, uint64_t id, uint32_t serial, const char *reason)
{
    ddsweep_OrderBody body = {._d = ddsweep_ORDER_GOODBYE};
    TEXT_COPY(body._u.goodbye.reason, reason);
    send_order(handshake, id, serial, &body);
}

void handshake_say_goodbye(const struct peer *peer, const char *reason)
{
    ddsweep_ReportBody body = {._d = ddsweep_REPORT_GOODBYE};
    TEXT_COPY(body._u.goodbye.reason, reason);
    if (peer->handshake->listens)
        turn_away(peer->handshake, peer->id, peer->serial, reason);
    else if (peer->handshake->run_id)
        send_report(peer, &body);
}

void handshake_confirm(const struct peer *peer)
{
    if (peer->handshake->listens)
        send_order(peer->handshake, peer->id, peer->serial, &(ddsweep_OrderBody){._d = ddsweep_ORDER_STEP});
    else
        send_report(peer, &(ddsweep_ReportBody){._d = ddsweep_REPORT_DONE});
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
    *handshake = (struct handshake){.network = *network, .listens = true, .run_id = host_random_id()};
    handshake->preset = node->setup->config->middleware.preset;
    handshake->control = control_open(&(struct control_setup){&handshake->network, .run_id = handshake->run_id,
                                                              .market = true, .preset = handshake->preset},
                                      error);
    return handshake->control != NULL;
}

/* A process that holds a port shows that its last holder has gone, whose link would go on calling that port. */
static void dismiss_last_holder(struct node *node, const ddsweep_Report *call, struct error *error)
{
    const ddsweep_Endpoint *taken = &call->body._u.join.endpoint;
    node_foreach_peer(peer, node) {
        const struct endpoint *held = &peer->endpoint;
        if (peer->handshake->listens && peer->id != call->sender && held->port == taken->port &&
            text_is(held->ipv4, taken->ipv4) && text_is(held->ipv6, taken->ipv6))
            peer_dismiss(node, peer, "it has gone, and another process has its port", error);
    }
}

static void on_call(struct node *node, struct handshake *handshake, const ddsweep_Report *report, struct error *error)
{
    const struct run_config *config = node->setup->config;
    const ddsweep_Join *join = &report->body._u.join;
    dismiss_last_holder(node, report, error);
    struct peer *peer = peer_add(node, handshake);
    if (!peer) {
        turn_away(handshake, report->sender, report->serial,
                  "it has all the connections that it can take; chain another hub");
        return;
    }
    peer->id = report->sender;
    peer->serial = report->serial;
    peer->endpoint = endpoint_from_wire(join->endpoint);
    TEXT_COPY(peer->host.text, join->host);
    control_keep_alive(handshake->control, handshake->run_id, 0, join->timeout_ns);
    send_order(handshake, peer->id, peer->serial,
               &(ddsweep_OrderBody){ddsweep_ORDER_PLAN, ._u.plan = run_config_summary(config)});

    struct error problem = {0};
    struct link_config link = run_config_link(config, RELIABLE);
    struct label client = peer_label(peer);
    bool leased = announcement_check(control_announcement(handshake->control), client.text, &config->middleware,
                                     config->transport, node->findings->warnings, &problem) &&
                  port_lease_take(&peer->lease, handshake->network.family, &problem);
    peer->channel.spec.self = link.publisher = own_endpoint(peer, config->echo_group);
    link.number = ++node->links_made;
    if (leased && peer_open_link(node, peer, &link, &problem))
        send_order(
            handshake, peer->id, peer->serial,
            &(ddsweep_OrderBody){ddsweep_ORDER_OPEN, ._u.link = link_config_to_wire(&peer->channel.spec.config)});
    else
        peer_dismiss(node, peer, problem.text, error);
}

static void on_report(struct node *node, struct handshake *handshake, const ddsweep_Report *report, struct error *error)
{
    struct peer *sender = NULL;
    node_foreach_peer(peer, node) {
        if (peer->handshake == handshake && peer->id == report->sender) {
            peer->heard_ns = clock_now_ns();
            sender = peer->serial == report->serial ? peer : sender;
        }
    }
    struct error nonsense = {0};
    bool sound = control_check_report(report, &nonsense);
    bool calls = !sender && report->sender && report->body._d == ddsweep_REPORT_JOIN;
    if (calls && sound)
        on_call(node, handshake, report, error);
    else if (calls)
        turn_away(handshake, report->sender, report->serial, nonsense.text);
    else if (sender && !sound)
        peer_dismiss(node, sender, nonsense.text, error);
    else if (sender && report->body._d == ddsweep_REPORT_DONE && sender->stage == PEER_PROVING)
        peer_advance(sender, PEER_PROVEN);
    else if (sender && report->body._d == ddsweep_REPORT_GOODBYE)
        peer_on_goodbye(node, sender, report->body._u.goodbye.reason, error);
}

static void attend_listener(struct node *node, struct handshake *handshake, struct error *error)
{
    for (ddsweep_Hello hello; control_take_hello(handshake->control, &hello);)
        continue; /* it is the caller that gives up on another version */
    for (ddsweep_Report report; control_take_report(handshake->control, &report); control_free_report(&report))
        if (report.run_id == handshake->run_id)
            on_report(node, handshake, &report, error);
    diagnose_warn_of_unreachable_client(network_control_port(&handshake->network, PUBLISHER_COOKIE),
                                        node->findings->warnings);
}

bool handshake_connect(struct node *node, uint32_t connections, struct error *error)
{
    struct handshake *handshake = &node->handshakes[node->handshake_count++];
    *handshake = (struct handshake){.network = node->setup->client->network};
    if (!port_lease_take(&handshake->lease, handshake->network.family, error) ||
        !(handshake->control = control_open(
              &(struct control_setup){&handshake->network, 1, .market = true, handshake->lease.port}, error)))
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
    if (hello->run_id == handshake->run_id || !control_check_hello(hello, error))
        return;
    bool replaced = handshake->run_id != 0;
    handshake->run_id = hello->run_id;
    node_foreach_peer(peer, node) {
        if (peer->handshake != handshake)
            continue;
        if (replaced) {
            peer_on_goodbye(node, peer, "it died, and another has taken its place", error);
            continue;
        }
        ddsweep_ReportBody body = {
            ddsweep_REPORT_JOIN,
            ._u.join = {.endpoint = endpoint_to_wire(peer->channel.spec.self), .timeout_ns = node->setup->timeout_ns}};
        TEXT_COPY(body._u.join.host, host_name().text);
        TEXT_COPY(peer->host.text, hello->host);
        peer_advance(peer, PEER_CONNECTING);
        send_report(peer, &body);
    }
}

static void obey(struct node *node, struct peer *peer, const ddsweep_Order *message, struct error *error)
{
    const struct subscriber_setup *client = node->setup->client;
    const ddsweep_OrderBody *order = &message->body;
    struct error problem = {0};
    if (!control_check_order(message, &problem)) {
        peer_dismiss(node, peer, problem.text, error);
        return;
    }
    if (order->_d == ddsweep_ORDER_PLAN) {
        control_keep_alive(peer->handshake->control, peer->handshake->run_id, node->id, order->_u.plan.timeout_ns);
        peer->handshake->preset = control_announcement(peer->handshake->control).preset;
        agreement_check_plan(client, &order->_u.plan, &problem);
    } else if (order->_d == ddsweep_ORDER_OPEN && peer->stage == PEER_CONNECTING) {
        struct link_config link = link_config_from_wire(&order->_u.link);
        peer->endpoint = link.publisher;
        if (agreement_adapt_link(client, &link, &problem))
            peer_open_link(node, peer, &link, &problem);
    } else if (order->_d == ddsweep_ORDER_STEP && peer->stage == PEER_PROVEN) {
        peer_advance(peer, PEER_GREETING);
    } else if (order->_d == ddsweep_ORDER_GOODBYE) {
        peer_on_goodbye(node, peer, order->_u.goodbye.reason, error);
    }
    if (error_is_set(&problem))
        peer_dismiss(node, peer, problem.text, error);
}

static void attend_client(struct node *node, struct handshake *handshake, uint64_t *deadline_ns, struct error *error)
{
    for (ddsweep_Order order; control_take_order(handshake->control, &order);) {
        node_foreach_peer(peer, node) {
            if (peer->handshake != handshake || order.run_id != handshake->run_id)
                continue;
            peer->heard_ns = clock_now_ns();
            if (order.addressee == node->id && order.serial == peer->serial)
                obey(node, peer, &order, error);
        }
    }
    for (ddsweep_Hello hello; control_take_hello(handshake->control, &hello);)
        on_hello(node, handshake, &hello, error);
    uint64_t announce_ns = handshake->run_id ? NEVER : control_announce(handshake->control);
    *deadline_ns = MIN(*deadline_ns, announce_ns);
}

void handshake_attend(struct node *node, struct handshake *handshake, uint64_t *deadline_ns, struct error *error)
{
    if (handshake->listens)
        attend_listener(node, handshake, error);
    else
        attend_client(node, handshake, deadline_ns, error);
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
