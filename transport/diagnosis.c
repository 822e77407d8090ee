#include "transport/diagnosis.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/host.h"
#include "base/os/route.h"
#include "transport/network_log.h"

#include <errno.h>
#include <sys/param.h>

enum {
    CALLS_NAMED = 2,
    ETHERNET_MTU = 1500,
    SMALLEST_MTU = 576,
    HEAVY_LOSS_PPM = 500000,
    PACKET_OVERHEAD = 160, /* the headers of IP, UDP or TCP, and RTPS */
};

struct sentence {
    char text[400];
};

static const char *meaning_of(int cause)
{
    switch (cause) {
    case EPERM:
        return "the sender's own firewall refuses such packets";
    case ENETUNREACH:
        return "the sender has no route to that address";
    case EHOSTUNREACH:
        return "no host has that address, or a router or a firewall said so";
    case ECONNREFUSED:
        return "nothing listens there, or a firewall rejects it";
    case ETIMEDOUT:
        return "no answer came";
    case EMSGSIZE:
        return "the packet exceeds the path's MTU, or what UDP carries";
    case ENOBUFS:
    case ENOMEM:
        return "the sender's kernel is short of memory, or a queue is full";
    default:
        return NULL;
    }
}

static struct sentence describe_call(const struct failed_call *call)
{
    struct sentence said;
    TEXT_COPY(said.text, call->name);
    if (address_family(&call->peer) != AF_UNSPEC)
        TEXT_APPEND(said.text, " to %s, port %u,", address_label(&call->peer).text, address_port(&call->peer));
    TEXT_APPEND(said.text, " failed: %s", strerror(call->cause));
    if (meaning_of(call->cause))
        TEXT_APPEND(said.text, " (%s)", meaning_of(call->cause));
    return said;
}

bool diagnose_failed_calls(uint64_t since_ns, struct error *error)
{
    struct failed_call calls[CALLS_NAMED];
    size_t count = network_log_list_failures(since_ns, calls, COUNT_OF(calls));
    for (size_t i = 0; i < count; i++)
        error_hint(error, "%s", describe_call(&calls[i]).text);
    return count > 0;
}

void diagnose_warn_of_failed_calls(uint64_t since_ns, struct notes *warnings)
{
    struct failed_call calls[CALLS_NAMED];
    size_t count = network_log_list_failures(since_ns, calls, COUNT_OF(calls));
    for (size_t i = 0; i < count; i++)
        notes_add(warnings, "while samples flowed on %s, %s", host_name().text, describe_call(&calls[i]).text);
}

void diagnose_for_peer(const struct network_config *network, uint64_t since_ns, char *text, size_t capacity)
{
    struct failed_call call;
    text[0] = '\0';
    if (network_log_list_failures(since_ns, &call, 1))
        text_append(text, capacity, "%s", describe_call(&call).text);
    if (network->interface.mtu && network->interface.mtu < ETHERNET_MTU)
        text_append(text, capacity, "%s%s has an MTU of only %u B", text[0] ? "; " : "", network->interface.name,
                    network->interface.mtu);
}

/* Such as "eth0 has an MTU of 1500 B, and ...", with a command that tries packets of that size. */
static struct sentence suspect_mtu(const struct interface *interface, const union address *peer, size_t packet_bytes)
{
    unsigned path_mtu = route_mtu(peer), mtu = interface->mtu;
    struct sentence said;
    TEXT_FORMAT(said.text, "%s has an MTU of %u B", interface->name, mtu);
    if (path_mtu && path_mtu < mtu) {
        TEXT_APPEND(said.text, " and the route one of %u B", path_mtu);
        mtu = path_mtu;
    }
    unsigned ping_headers = address_family(peer) == AF_INET6 ? 48 : 28;
    TEXT_APPEND(said.text, ": the other end or a hop may take less, or drop IP fragments\n  try `ping -M do -s %zu %s`",
                MIN(packet_bytes, mtu) - ping_headers, address_label(peer).text);
    TEXT_APPEND(said.text, ", and give both ends the largest MTU that works");
    return said;
}

static struct sentence describe_translation(const struct remote_participant *peer)
{
    struct sentence said;
    TEXT_FORMAT(said.text,
                "its packets come from %s, but its own address is %s, which is where answers go: NAT lies between\n"
                "  DDS does not cross NAT, so give it an address that this host reaches (in Docker: --network host)",
                address_label(&peer->source).text, address_label(&peer->announced).text);
    return said;
}

static struct sentence describe_one_way(const struct remote_participant *peer)
{
    struct sentence said;
    TEXT_FORMAT(said.text,
                "its packets arrive here, but it has heard no answer: a firewall at %s or on the way may be closing "
                "its UDP port %u",
                address_label(&peer->announced).text, address_port(&peer->announced));
    return said;
}

/* Two DDS participants have heard each other, and have got no further. */
static void suspect_large_packets(const struct network_config *network, const struct remote_participant *peer,
                                  struct error *error)
{
    error_hint(error, "small packets pass both ways between here and %s, so it may be overloaded, or set up otherwise",
               address_label(&peer->announced).text);
    if (!network->interface.loopback)
        error_hint(error, "or large ones are lost; %s",
                   suspect_mtu(&network->interface, &peer->announced, SIZE_MAX).text);
}

static void hint_other_route(const struct network_config *network, struct error *error)
{
    struct socket_flow flow = {*interface_address(&network->interface, network->family), network->peers[0]};
    struct kernel_route route;
    if (route_find(&flow, &route) && !route.is_local && route.interface != network->interface.index)
        error_hint(error, "the kernel routes %s through %s, and not through %s", address_label(&flow.remote).text,
                   interface_label(route.interface).text, network->interface.name);
}

bool diagnose_discovery(const struct network_config *network, uint16_t own_port, uint16_t peer_port,
                        struct error *error)
{
    struct remote_participant peer;
    bool heard = network_log_find_participant(&(struct participant_filter){.announced_port = peer_port}, &peer);
    if (heard && participant_is_behind_nat(&peer)) {
        error_hint(error, "%s", describe_translation(&peer).text);
        diagnose_failed_calls(0, error);
        return true;
    }
    hint_other_route(network, error);
    if (diagnose_failed_calls(0, error))
        return heard;
    if (heard && peer.has_heard_us)
        suspect_large_packets(network, &peer, error);
    else if (heard)
        error_hint(error, "%s, or this host may be behind NAT", describe_one_way(&peer).text);
    else if (!network->interface.loopback)
        error_hint(error,
                   "nothing from it came to UDP port %u here; if it is running, a firewall may be closing that port "
                   "or its own, %u, or NAT may lie between",
                   own_port, peer_port);
    return heard;
}

/* A reliable channel stalls behind one message that never gets through, while its small heartbeats go on arriving. */
void diagnose_silence(const struct network_config *network, const char *host, uint16_t peer_port, uint64_t since_ns,
                      struct error *error)
{
    union address address;
    struct remote_participant peer;
    if (diagnose_failed_calls(since_ns, error) || network->interface.loopback || !address_parse(host, &address))
        return;
    uint64_t lately_ns = since_ns + (clock_now_ns() - since_ns) * 3 / 4;
    if (network_log_find_participant(&(struct participant_filter){&address, .announced_port = peer_port, lately_ns},
                                     &peer))
        error_hint(error, "small packets from %s still arrive, so large ones may be lost; %s", host,
                   suspect_mtu(&network->interface, &address, SIZE_MAX).text);
}

void diagnose_warn_of_unreachable_client(uint16_t own_port, struct notes *warnings)
{
    struct remote_participant client;
    if (network_log_find_participant(&(struct participant_filter){.port = own_port, .has_not_heard_us = true},
                                     &client) &&
        address_family(&client.announced) != AF_UNSPEC && !address_is_loopback(&client.source) &&
        client.last_ns > client.first_ns + SECOND) {
        struct sentence why =
            participant_is_behind_nat(&client) ? describe_translation(&client) : describe_one_way(&client);
        notes_add(warnings, "a caller cannot be answered: %s", why.text);
    }
}

/* With Cyclone, each end connects to the other. On the other TCP transports, only the subscriber connects. */
static void suspect_tcp_ports(const struct link_spec *spec, const union address *peer, bool call_failed,
                              struct error *error)
{
    bool listens = spec_is_publisher(spec) || (spec_transport(spec)->traits & IS_CYCLONE);
    if (listens && !call_failed)
        error_hint(error, "it has to call this end, and a firewall may be closing TCP port %u here",
                   spec_own_port(spec));
    else
        error_hint(error, "a firewall may be closing TCP port %u at %s", address_port(peer), address_label(peer).text);
}

static void suspect_udp_ports(const struct link_spec *spec, const union address *peer, enum blocked_direction direction,
                              struct error *error)
{
    struct label host = address_label(peer);
    if (direction == BLOCKED_OUTWARD)
        error_hint(error, "a firewall may be closing UDP port %u at %s", address_port(peer), host.text);
    else if (direction == BLOCKED_INWARD)
        error_hint(error, "a firewall may be closing UDP port %u here", spec_own_port(spec));
    else
        error_hint(error, "nothing from it came to UDP port %u here: a firewall may be closing that port, or %u at %s",
                   spec_own_port(spec), address_port(peer), host.text);
}

static void suspect_group(const struct link_spec *spec, const struct endpoint *peer, struct error *error)
{
    union address group = spec_group(spec, peer);
    error_hint(error,
               "the network may not carry multicast to %s, --multicast-ttl %u may be too low, or a firewall may be "
               "closing UDP ports %u, %u and %u",
               address_label(&group).text, spec->config.multicast_ttl, network_base_port(spec->network),
               peer->group_port, spec->self.group_port);
}

/* The marks that start and end a step must pass both ways, and --loss drops them too. True if it drops so many that
 * they may not have passed. */
static bool suspect_simulated_loss(const struct link_spec *spec, struct error *error)
{
    if (spec->config.loss_ppm < HEAVY_LOSS_PPM)
        return false;
    error_hint(error, "--loss drops %s of the packets each way, which may be why: lower it, or raise --timeout",
               number_label(spec->config.loss_ppm, UNIT_PERCENT).text);
    return true;
}

void diagnose_new_link(const struct link_spec *spec, const struct endpoint *peer, enum blocked_direction direction,
                       uint64_t since_ns, struct error *error)
{
    unsigned traits = spec_transport(spec)->traits;
    union address address = spec_address(spec, peer);
    struct participant_filter filter = {&address, spec_own_port(spec), address_port(&address), since_ns};
    struct remote_participant remote;
    bool heard = network_log_find_participant(&filter, &remote);
    /* Only DDS participants are logged, and only DDS needs unicast on a multicast link. */
    bool unicast_works = heard ? remote.has_heard_us : !(traits & IS_DDS);
    bool call_failed = diagnose_failed_calls(since_ns, error);
    if ((call_failed && !(traits & USES_TCP)) ||
        (direction != BLOCKED_EITHER_WAY && suspect_simulated_loss(spec, error)))
        return;
    /* Zenoh's ends shake hands, and what arrives for that is not logged. */
    bool shakes_hands = (traits & IS_MIDDLEWARE) && !(traits & IS_DDS);
    if (shakes_hands && middleware_has_settings_file(&spec->middleware))
        error_hint(error, "--zenoh-config may keep the ends apart, as by authentication or access control");
    else if ((traits & IS_DDS) && middleware_has_settings_file(&spec->middleware))
        error_hint(error, "try without --%s-config, since a setting such as a limit on sizes can keep the ends apart",
                   middleware_names[spec->middleware.id]);
    if (shakes_hands && !(traits & USES_TCP))
        error_hint(error, "a firewall may be closing %s port %u", traits & SHARES_MEMORY ? "TCP" : "UDP",
                   spec_is_publisher(spec) ? spec_own_port(spec) : address_port(&address));
    else if ((traits & SHARES_MEMORY) && !(traits & IS_CYCLONE))
        error_hint(error, "it may be stopped or overloaded");
    else if (traits & USES_TCP)
        suspect_tcp_ports(spec, &address, call_failed, error);
    else if (spec->config.group[0] && unicast_works)
        suspect_group(spec, peer, error);
    else if (heard && remote.has_heard_us)
        suspect_large_packets(spec->network, &remote, error);
    else if (heard)
        error_hint(error, "%s", describe_one_way(&remote).text);
    else
        suspect_udp_ports(spec, &address, direction, error);
}

/* The sysctl that bounds a UDP socket's buffer. Zenoh never asks for a larger one, and nor does a stock Fast DDS. */
static const char *receive_buffer_sysctl(const struct link_spec *spec)
{
    const struct middleware *middleware = &spec->middleware;
    bool is_stock = middleware->preset == PRESET_STOCK && !spec->config.receive_buffer;
    bool keeps_default = middleware->id == MIDDLEWARE_ZENOH || (middleware->id == MIDDLEWARE_FASTDDS && is_stock);
    return keeps_default && (spec_transport(spec)->traits & IS_MIDDLEWARE) ? "rmem_default" : "rmem_max";
}

void diagnose_proven_link(const struct link_spec *spec, size_t size, size_t proven_size, uint64_t since_ns,
                          struct error *error)
{
    unsigned traits = spec_transport(spec)->traits;
    const struct interface *interface = &spec->network->interface;
    if (traits & SHARES_MEMORY) {
        bool is_module = (traits & IS_MIDDLEWARE) && !(traits & IS_CYCLONE);
        error_hint(error, "a subscriber may be stopped, or %s",
                   is_module ? "the sender's shared memory may be too small for such samples"
                             : "RouDi's pools may have no chunk to spare");
        return;
    }
    if (spec->peer_count == 0 || diagnose_failed_calls(since_ns, error) || suspect_simulated_loss(spec, error))
        return;
    /* A batch or a TCP segment is as large as the path allows, however small the samples in it. */
    bool coalesces = spec->config.batch || (spec->config.streaming && (traits & USES_TCP));
    size_t packet_bytes = coalesces ? SIZE_MAX : size + PACKET_OVERHEAD;
    bool larger = size > proven_size && packet_bytes > SMALLEST_MTU;
    bool blames_mtu = !interface->loopback && (coalesces || larger) && proven_size < interface->mtu;
    struct label sysctl_path;
    TEXT_FORMAT(sysctl_path.text, "/proc/sys/net/core/%s", receive_buffer_sysctl(spec));
    bool blames_buffers = size > proven_size && !spec->config.reliable && !(traits & NEVER_DROPS) &&
                          size > host_setting(sysctl_path.text) / 2;
    union address peer = spec_address(spec, &spec->peers[spec->peer_count - 1]);
    error_hint(error, "samples of %s got through both ways before", size_label(proven_size).text);
    if (blames_mtu)
        error_hint(error, "larger packets may be what is lost; %s", suspect_mtu(interface, &peer, packet_bytes).text);
    if (blames_buffers)
        error_hint(error,
                   "a best-effort sample is lost with any one of its packets, and this one may overflow a socket "
                   "buffer: %sraise net.core.%s at both ends",
                   traits & CAN_BE_RELIABLE ? "use --reliable, or " : "", receive_buffer_sysctl(spec));
    if (!blames_mtu && !blames_buffers)
        error_hint(error, "the other end may be stopped or overloaded, or the path may have been cut since");
}
