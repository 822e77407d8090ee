/* Plain UDP sockets, one datagram a sample: the kernel's floor under the DDS transports. */
#include "transport/catalogue.h"

#include "base/memory.h"
#include "base/os/cpu.h"
#include "transport/interface_proof.h"
#include "transport/raw/socket.h"
#include "transport/receiver.h"
#include "transport/socket_limits.h"

#include <errno.h>
#include <unistd.h>

enum { MAX_DATAGRAM = 65507 };

struct udp_link {
    struct link base;
    struct receiver receiver;
    int inbound;
    int outbound[MAX_SUBSCRIBERS]; /* connected, which saves a route look-up on each send */
    size_t outbound_count;
    struct sample *outgoing, *incoming;
    uint64_t bytes; /* that the kernel took */
};

static void receive(struct link *base)
{
    struct udp_link *link = (struct udp_link *)base;
    const struct link_config *config = &base->spec->config;
    int flags = MSG_TRUNC | (config->wait == WAIT_SPIN ? MSG_DONTWAIT : 0);
    while (!receiver_is_stopping(&link->receiver)) {
        ssize_t size = recv(link->inbound, link->incoming, config->max_size, flags);
        if (size >= SAMPLE_MIN_SIZE && size <= config->max_size)
            link_deliver(base, link->incoming, (size_t)size);
        else if (size < 0 && errno != EAGAIN) /* an ICMP error for an earlier send */
            raw_note_failure("send", link->inbound);
        else if (config->yield)
            sched_yield();
    }
}

static bool open_inbound(struct udp_link *link, struct error *error)
{
    const struct link_spec *spec = link->base.spec;
    bool multicast = spec->config.group[0];
    union address local = multicast ? spec_group(spec, &spec->self) : spec_address(spec, &spec->self);
    struct group_req membership = {.gr_interface = spec->network->interface.index};
    memcpy(&membership.gr_group, &local, sizeof local);
    int level = spec->config.ipv6 ? IPPROTO_IPV6 : IPPROTO_IP;
    if (!multicast && !socket_await_port(spec, error))
        return false;
    link->inbound = raw_socket(spec, SOCK_DGRAM, error);
    return link->inbound >= 0 && (!multicast || raw_set(link->inbound, SOL_SOCKET, SO_REUSEADDR, 1, error)) &&
           raw_check(bind(link->inbound, &local.any, address_length(&local)), "bind to", &local, error) &&
           (!multicast || raw_check(setsockopt(link->inbound, level, MCAST_JOIN_GROUP, &membership, sizeof membership),
                                    "join", &local, error));
}

static bool aim_multicast(const struct link_spec *spec, int socket, struct error *error)
{
    int hops = (int)spec->config.multicast_ttl, index = (int)spec->network->interface.index;
    if (spec->config.ipv6)
        return raw_set(socket, IPPROTO_IPV6, IPV6_MULTICAST_IF, index, error) &&
               raw_set(socket, IPPROTO_IPV6, IPV6_MULTICAST_HOPS, hops, error);
    struct ip_mreqn interface = {.imr_ifindex = index};
    return raw_check(setsockopt(socket, IPPROTO_IP, IP_MULTICAST_IF, &interface, sizeof interface), "multicast from",
                     &spec->network->interface.v4, error) &&
           raw_set(socket, IPPROTO_IP, IP_MULTICAST_TTL, hops, error);
}

static bool add_outbound(struct udp_link *link, const union address *destination, struct error *error)
{
    const struct link_spec *spec = link->base.spec;
    union address local = address_with_port(spec_address(spec, &spec->self), 0);
    int socket = raw_socket(spec, SOCK_DGRAM, error);
    if (socket < 0)
        return false;
    link->outbound[link->outbound_count++] = socket;
    return raw_check(bind(socket, &local.any, address_length(&local)), "bind to", &local, error) &&
           (!address_is_multicast(destination) || aim_multicast(spec, socket, error)) &&
           raw_check(connect(socket, &destination->any, address_length(destination)), "send to", destination, error);
}

static bool open_outbound(struct udp_link *link, struct error *error)
{
    const struct link_spec *spec = link->base.spec;
    union address destinations[MAX_SUBSCRIBERS];
    if (!spec->config.group[0] && spec->config.first_cookie == spec->config.last_cookie) {
        /* One to one, a single connected socket serves both ways, and the kernel finds it soonest. */
        destinations[0] = spec_address(spec, spec->peers);
        link->outbound[link->outbound_count++] = dup(link->inbound);
        return raw_check(connect(link->inbound, &destinations[0].any, address_length(destinations)), "send to",
                         destinations, error);
    }
    for (size_t i = 0; spec_sends(spec) && i < spec->peer_count; i++) {
        destinations[i] =
            spec->config.group[0] ? spec_group(spec, &spec->peers[i]) : spec_address(spec, &spec->peers[i]);
        size_t first = 0;
        while (address_compare(&destinations[first], &destinations[i]) != 0)
            first++;
        if (first == i && !add_outbound(link, &destinations[i], error))
            return false;
    }
    return true;
}

static void interrupt(struct link *base)
{
    shutdown(((struct udp_link *)base)->inbound, SHUT_RD);
}

static void close_link(struct link *base)
{
    struct udp_link *link = (struct udp_link *)base;
    receiver_stop(&link->receiver, interrupt);
    if (link->inbound >= 0)
        close(link->inbound);
    for (size_t i = 0; i < link->outbound_count; i++)
        close(link->outbound[i]);
    free(link->incoming);
    free(link->outgoing);
    free(link);
}

static struct link *open_link(struct link_spec *spec, struct error *error)
{
    struct udp_link *link = allocate(sizeof *link);
    link->base.spec = spec;
    link->inbound = -1;
    link->incoming = allocate(spec->config.max_size);
    link->outgoing = allocate(spec->config.max_size);
    socket_warn_of_limits(spec);
    if (!open_inbound(link, error) || !open_outbound(link, error)) {
        close_link(&link->base);
        return NULL;
    }
    receiver_start(&link->receiver, &link->base, receive);
    return &link->base;
}

static enum send_result claim(struct link *base, size_t size, struct sample **sample)
{
    (void)size;
    *sample = ((struct udp_link *)base)->outgoing;
    return SEND_OK;
}

static enum send_result commit(struct link *base, struct sample *sample, size_t size)
{
    struct udp_link *link = (struct udp_link *)base;
    for (size_t i = 0; i < link->outbound_count; i++) {
        if (send(link->outbound[i], sample, size, MSG_DONTWAIT) >= 0)
            link->bytes += size;
        else if (errno == EAGAIN && i == 0)
            return SEND_WOULD_BLOCK;
        else /* This is one destination's loss, which its tally shows. A retry would duplicate the others'. */
            raw_note_failure("send", link->outbound[i]);
    }
    return SEND_OK;
}

static struct evidence evidence(struct link *base)
{
    const struct udp_link *link = (struct udp_link *)base;
    struct egress_flows flows = {.bytes = link->bytes};
    for (size_t i = 0; i < link->outbound_count; i++)
        egress_flows_add(&flows, link->outbound[i], NULL);
    return interface_proof_add(base, &flows, raw_evidence(base->spec, link->outbound[0], IPPROTO_UDP, link->bytes));
}

const struct transport raw_udp_transport = {"raw-udp",          "plain UDP sockets", CAN_MULTICAST | USES_SOCKETS,
                                            AF_UNSPEC,          MAX_DATAGRAM,        .open = open_link,
                                            .claim = claim,     .commit = commit,    .evidence = evidence,
                                            .close = close_link};
