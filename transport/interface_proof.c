#include "transport/interface_proof.h"

#include "transport/network_log.h"

#include <errno.h>
#include <inttypes.h>
#include <linux/tcp.h>

/* Evidence comes from other ends as bare text, so these words are what marks it as being about the interface. */
#define NOT_THE_NIC ", and not through --nic "

void egress_flows_add(struct egress_flows *flows, int socket, const union address *destination)
{
    struct socket_flow flow;
    if (flows->count == COUNT_OF(flows->each) || !socket_flow_of(socket, destination, &flow))
        return;
    for (size_t i = 0; i < flows->count; i++)
        if (address_compare(&flows->each[i].local, &flow.local) == 0 &&
            address_compare(&flows->each[i].remote, &flow.remote) == 0)
            return;
    flows->each[flows->count++] = flow;
    struct tcp_info info = {0};
    if (flow.protocol == IPPROTO_TCP &&
        getsockopt(socket, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info}) == 0)
        flows->bytes += info.tcpi_bytes_acked;
}

static struct socket_flow flow_to_peer(const struct link_spec *spec, size_t peer)
{
    return (struct socket_flow){spec_address(spec, &spec->self), spec_address(spec, &spec->peers[peer])};
}

static bool is_on_this_host(const struct link_spec *spec, size_t peer)
{
    struct socket_flow flow = flow_to_peer(spec, peer);
    struct kernel_route route;
    return route_find(&flow, &route) && route.is_local;
}

static size_t count_on_this_host(const struct link_spec *spec)
{
    size_t count = 0;
    for (size_t peer = 0; peer < spec->peer_count; peer++)
        count += is_on_this_host(spec, peer);
    return count;
}

/* The samples crossed another interface. That fails the run only if the user chose the interface; otherwise the path is
 * unverified. */
static struct evidence found_other(const struct link_spec *spec, const char *finding, unsigned other, const char *cure)
{
    const char *named = spec->network->interface.name;
    if (!spec->network->stated || spec->proxy)
        return evidence_make(PATH_UNVERIFIED, "%s through %s, and not through %s", finding, interface_label(other).text,
                             named);
    return evidence_make(PATH_CONTRADICTED, "%s through %s" NOT_THE_NIC "%s; %s", finding, interface_label(other).text,
                         named, cure);
}

static struct evidence judge_route(const struct link_spec *spec, const struct socket_flow *flow)
{
    const struct interface *named = &spec->network->interface;
    struct label remote = address_label(&flow->remote);
    struct kernel_route route;
    if (!route_find(flow, &route))
        return evidence_make(PATH_UNVERIFIED, "the kernel names no interface for the samples to %s: %s", remote.text,
                             strerror(errno));
    if (route.is_local || route.interface == named->index)
        return (struct evidence){PATH_VERIFIED};
    char finding[96], cure[128];
    TEXT_FORMAT(finding, "the kernel routes the samples for %s", remote.text);
    TEXT_FORMAT(cure, "give them a route, such as: ip route add %s dev %s", remote.text, named->name);
    return found_other(spec, finding, route.interface, cure);
}

static struct evidence judge_routes(const struct link_spec *spec, const struct egress_flows *flows)
{
    struct evidence found = {PATH_VERIFIED};
    size_t count = flows->count ? flows->count : spec->peer_count;
    for (size_t i = 0; i < count && found.verdict == PATH_VERIFIED; i++) {
        struct socket_flow flow = flows->count ? flows->each[i] : flow_to_peer(spec, i);
        if (flows->count == 0 && spec->config.group[0])
            flow.remote = spec_group(spec, &spec->peers[i]);
        /* On a multicast link, what goes by unicast is the protocol's own traffic. */
        if (address_is_multicast(&flow.remote) == (spec->config.group[0] != '\0'))
            found = judge_route(spec, &flow);
    }
    return found;
}

/* The interface by which the peer's packets arrive, or 0. The link's own port shows it only on Cyclone's UDP. Otherwise
 * use the control channel, which joins the same two addresses; but not for multicast, which is routed separately. */
static unsigned arrival_interface(const struct link_spec *spec, const union address *peer)
{
    bool multicast = spec->config.group[0];
    struct participant_filter filter = {
        .host = peer, .port = multicast ? spec->self.group_port : spec_own_port(spec), .has_interface = true};
    struct remote_participant remote;
    if (network_log_find_participant(&filter, &remote))
        return remote.interface;
    filter.port = 0;
    return !multicast && network_log_find_participant(&filter, &remote) ? remote.interface : 0;
}

static struct evidence judge_arrivals(const struct link_spec *spec, bool *any_seen)
{
    for (size_t i = 0; i < spec->peer_count; i++) {
        union address peer = spec_address(spec, &spec->peers[i]);
        unsigned interface = arrival_interface(spec, &peer);
        if (!interface || is_on_this_host(spec, i))
            continue;
        *any_seen = true;
        if (interface == spec->network->interface.index)
            continue;
        char finding[96];
        TEXT_FORMAT(finding, "packets from %s came in", address_label(&peer).text);
        return found_other(spec, finding, interface,
                           "check the sender's route, and set net.ipv4.conf.all.arp_ignore=1 at the receiver");
    }
    return (struct evidence){PATH_VERIFIED};
}

/* A packet filter can redirect packets after routing, which only the interfaces' byte counters show. Some drivers count
 * a second late, and other programs send too, so this makes a path unverified at worst. */
static struct evidence judge_counts(struct link *link, uint64_t bytes_so_far)
{
    enum { ENOUGH_TO_JUDGE = 16 << 10 };
    struct interface_counts before = link->interface_counts;
    const struct interface_counts *now = &link->interface_counts;
    uint64_t bytes = bytes_so_far > link->counted_bytes ? bytes_so_far - link->counted_bytes : 0;
    interface_counts_read(&link->interface_counts);
    link->counted_bytes = bytes_so_far;
    struct label named = interface_label(link->spec->network->interface.index);
    uint64_t counted = interface_counts_growth(&before, now, named.text);
    bool all_listed = before.count > 0 && now->count < MAX_COUNTED_INTERFACES;
    if (!all_listed || bytes < ENOUGH_TO_JUDGE || counted >= bytes / 2)
        return (struct evidence){PATH_VERIFIED};
    for (size_t i = 0; i < now->count; i++) {
        uint64_t elsewhere = interface_counts_growth(&before, now, now->each[i].name);
        if (elsewhere >= bytes)
            return evidence_make(PATH_UNVERIFIED,
                                 "%" PRIu64 " bytes were sent, but %s counted only %" PRIu64 " and %s counted %" PRIu64
                                 ": a packet filter may be turning them aside",
                                 bytes, named.text, counted, now->each[i].name, elsewhere);
    }
    return (struct evidence){PATH_VERIFIED};
}

static struct evidence worse(struct evidence first, struct evidence second)
{
    return second.verdict > first.verdict ? second : first;
}

struct evidence interface_proof_add(struct link *link, const struct egress_flows *flows, struct evidence evidence)
{
    const struct link_spec *spec = link->spec;
    const char *named = spec->network->interface.name;
    union address own = spec_address(spec, &spec->self);
    if (address_is_loopback(&own)) /* the kernel lets no such packet leave the host */
        return evidence;
    bool arrivals_seen = false;
    size_t on_this_host = count_on_this_host(spec);
    if (spec_sends(spec))
        evidence = worse(evidence, judge_routes(spec, flows));
    evidence = worse(evidence, judge_arrivals(spec, &arrivals_seen));
    if (on_this_host == 0)
        evidence = worse(evidence, judge_counts(link, flows->bytes));
    if (evidence.verdict != PATH_VERIFIED)
        return evidence;
    if (on_this_host == spec->peer_count)
        TEXT_APPEND(evidence.text, "; within this host, not over %s", named);
    else
        TEXT_APPEND(evidence.text, "; out%s through %s%s", arrivals_seen ? " and in" : "", named,
                    on_this_host ? ", except within this host" : "");
    return evidence;
}

void interface_proof_warn_of_loopback(const struct link_spec *spec)
{
    if (!spec->network->interface.loopback && spec_is_publisher(spec) && count_on_this_host(spec) == spec->peer_count)
        notes_add(spec->warnings,
                  "to measure that interface, put one end on another host, because both ends are on one host, "
                  "so the kernel hands the samples over without crossing %s",
                  spec->network->interface.name);
}

bool evidence_fail(const char *transport, const char *evidence, struct error *error)
{
    if (strstr(evidence, NOT_THE_NIC))
        return fail(error,
                    "the samples did not cross the interface that was asked for: %s\n"
                    "  the other end may need the same; or give --nic the interface that they do cross",
                    evidence);
    return fail(error, "the samples did not travel by %s: %s\n  check the QoS, and any settings file, at every end",
                transport, evidence);
}
