#include "transport/network_config.h"

#include <strings.h>

enum { PORT_BASE = 7400, DOMAIN_GAIN = 250, CONTROL_OFFSET = 10, DATA_OFFSET = CONTROL_OFFSET + MAX_SUBSCRIBERS + 1 };

static bool add_peer(struct place *place, const char *name, struct error *error)
{
    if (strncasecmp(name, "udpv4://", 8) == 0 || strncasecmp(name, "udpv6://", 8) == 0)
        name += 8;
    union address *peer = &place->peers[place->peer_count];
    if (!address_resolve(name, place->family, peer, error))
        return false;
    if (address_is_multicast(peer))
        return refuse(error,
                      "%s is a multicast group, and discovery is unicast\n"
                      "  name the other end's host here, and the group with --mcast-rcv-addr",
                      name);
    if (place->peer_count++ == 0)
        place->family = address_family(peer);
    return address_family(peer) == place->family ||
           refuse(error, "%s is not in the first peer's IP version\n  give all peers as IPv4 or all as IPv6", name);
}

static bool route_to_peers(struct place *place, struct error *error)
{
    for (size_t i = 0; i < place->peer_count; i++) {
        struct interface route;
        if (address_is_loopback(&place->peers[i]))
            continue;
        if (!interface_toward(&place->peers[i], &route, error))
            return false;
        if (place->routed && route.index != place->interface.index)
            return refuse(error, "the peers are reached through both %s and %s\n  choose one with --nic",
                          place->interface.name, route.name);
        place->interface = route;
        place->routed = true;
    }
    return place->routed || interface_find("lo", &place->interface, error);
}

bool place_choose(struct place *place, const char *nic, const char *const *peers, size_t peer_count, bool prefer_ipv6,
                  struct error *error)
{
    union address nic_address;
    bool nic_is_address = nic && address_parse(nic, &nic_address);
    bool remote = nic != NULL;
    for (size_t i = 0; i < peer_count; i++)
        remote |= strcasecmp(peers[i], "shmem://") != 0;
    /* On loopback, control always takes IPv4, so that ends which differ on the transport can still meet and say so. */
    place->family = nic_is_address ? address_family(&nic_address) : prefer_ipv6 && remote ? AF_INET6 : AF_INET;
    place->stated = nic != NULL;
    for (size_t i = 0; i < peer_count; i++) {
        if (strcasecmp(peers[i], "shmem://") != 0 && !add_peer(place, peers[i], error)) {
            error_prefix(error, "--peer");
            return false;
        }
    }
    place->by_shared_memory = peer_count > 0 && place->peer_count == 0;
    if (!(nic ? interface_find(nic, &place->interface, error) : route_to_peers(place, error)))
        return false;
    if (place->peer_count == 0) {
        if (address_family(interface_address(&place->interface, place->family)) == AF_UNSPEC)
            place->family = place->family == AF_INET ? AF_INET6 : AF_INET;
        place->peers[place->peer_count++] = *interface_address(&place->interface, place->family);
    }
    return address_family(interface_address(&place->interface, place->family)) != AF_UNSPEC ||
           refuse(error, "%s has no %s address, so it cannot reach %s\n  choose another --nic or --peer",
                  place->interface.name, place->family == AF_INET ? "IPv4" : "IPv6",
                  address_label(&place->peers[0]).text);
}

void place_describe(const struct place *place, int family, char *text, size_t capacity)
{
    text_format(text, capacity, "%s (%s), %s %u", place->interface.name,
                address_label(interface_address(&place->interface, family)).text, place->port ? "port" : "domain",
                place->port ? place->port : place->domain_id);
}

struct label place_option(const struct place *place)
{
    struct label option;
    TEXT_FORMAT(option.text, "--%s %u", place->port ? "port" : "domain-id",
                place->port ? place->port : place->domain_id);
    return option;
}

uint16_t place_base_port(const struct place *place)
{
    return (uint16_t)(place->port ? place->port - (uint32_t)CONTROL_OFFSET
                                  : PORT_BASE + DOMAIN_GAIN * place->domain_id);
}

uint16_t place_control_port(const struct place *place, uint32_t cookie)
{
    return (uint16_t)(place_base_port(place) + CONTROL_OFFSET + cookie);
}

uint16_t place_data_port(const struct place *place, uint32_t cookie)
{
    return (uint16_t)(place_base_port(place) + DATA_OFFSET + cookie);
}

/* The two directions differ in port, so that they can share a group without hearing themselves. */
static uint16_t place_group_port(const struct place *place, uint32_t receiving_cookie)
{
    return (uint16_t)(place_base_port(place) + (receiving_cookie == PUBLISHER_COOKIE ? 3 : 1));
}

ddsweep_Endpoint place_endpoint(const struct place *place, uint32_t cookie, const char *group)
{
    ddsweep_Endpoint endpoint = {.cookie = cookie,
                                 .port = place->data_port ? place->data_port : place_data_port(place, cookie),
                                 .group_port = place->group_port ? place->group_port : place_group_port(place, cookie)};
    TEXT_COPY(endpoint.ipv4, address_label(&place->interface.v4).text);
    TEXT_COPY(endpoint.ipv6, address_label(&place->interface.v6).text);
    TEXT_COPY(endpoint.group, group ? group : "");
    return endpoint;
}
