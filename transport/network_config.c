#include "transport/network_config.h"

#include <strings.h>

enum { PORT_BASE = 7400, DOMAIN_GAIN = 250, CONTROL_OFFSET = 10, DATA_OFFSET = CONTROL_OFFSET + MAX_SUBSCRIBERS + 1 };

static bool add_peer(struct network_config *network, const char *name, struct error *error)
{
    if (strncasecmp(name, "udpv4://", 8) == 0 || strncasecmp(name, "udpv6://", 8) == 0)
        name += 8;
    union address *peer = &network->peers[network->peer_count];
    if (!address_resolve(name, network->family, peer, error))
        return false;
    if (address_is_multicast(peer))
        return refuse(error,
                      "%s is a multicast group, and discovery is unicast\n"
                      "  name the other end's host here, and the group with --mcast-rcv-addr",
                      name);
    if (network->peer_count++ == 0)
        network->family = address_family(peer);
    return address_family(peer) == network->family ||
           refuse(error, "%s is not in the first peer's IP version\n  give all peers as IPv4 or all as IPv6", name);
}

static bool route_to_peers(struct network_config *network, struct error *error)
{
    for (size_t i = 0; i < network->peer_count; i++) {
        struct interface route;
        if (address_is_loopback(&network->peers[i]))
            continue;
        if (!interface_toward(&network->peers[i], &route, error))
            return false;
        if (network->routed && route.index != network->interface.index)
            return refuse(error, "the peers are reached through both %s and %s\n  choose one with --nic",
                          network->interface.name, route.name);
        network->interface = route;
        network->routed = true;
    }
    return network->routed || interface_find("lo", &network->interface, error);
}

bool network_choose(struct network_config *network, const char *nic, const char *const *peers, size_t peer_count,
                    bool prefer_ipv6, struct error *error)
{
    union address nic_address;
    bool nic_is_address = nic && address_parse(nic, &nic_address);
    bool remote = nic != NULL;
    for (size_t i = 0; i < peer_count; i++)
        remote |= strcasecmp(peers[i], "shmem://") != 0;
    /* On loopback, control always takes IPv4, so that ends which differ on the transport can still meet and say so. */
    if (nic_is_address)
        network->family = address_family(&nic_address);
    else
        network->family = prefer_ipv6 && remote ? AF_INET6 : AF_INET;
    network->stated = nic != NULL;
    for (size_t i = 0; i < peer_count; i++) {
        if (strcasecmp(peers[i], "shmem://") != 0 && !add_peer(network, peers[i], error)) {
            error_prefix(error, "--peer");
            return false;
        }
    }
    network->by_shared_memory = peer_count > 0 && network->peer_count == 0;
    if (!(nic ? interface_find(nic, &network->interface, error) : route_to_peers(network, error)))
        return false;
    if (network->peer_count == 0) {
        if (address_family(interface_address(&network->interface, network->family)) == AF_UNSPEC)
            network->family = network->family == AF_INET ? AF_INET6 : AF_INET;
        network->peers[network->peer_count++] = *interface_address(&network->interface, network->family);
    }
    return address_family(interface_address(&network->interface, network->family)) != AF_UNSPEC ||
           refuse(error, "%s has no %s address, so it cannot reach %s\n  choose another --nic or --peer",
                  network->interface.name, network->family == AF_INET ? "IPv4" : "IPv6",
                  address_label(&network->peers[0]).text);
}

void network_describe(const struct network_config *network, int family, char *text, size_t capacity)
{
    text_format(text, capacity, "%s (%s), %s %u", network->interface.name,
                address_label(interface_address(&network->interface, family)).text, network->port ? "port" : "domain",
                network->port ? network->port : network->domain_id);
}

struct label network_option(const struct network_config *network)
{
    struct label option;
    TEXT_FORMAT(option.text, "--%s %u", network->port ? "port" : "domain-id",
                network->port ? network->port : network->domain_id);
    return option;
}

uint16_t network_base_port(const struct network_config *network)
{
    return (uint16_t)(network->port ? network->port - (uint32_t)CONTROL_OFFSET
                                    : PORT_BASE + DOMAIN_GAIN * network->domain_id);
}

uint16_t network_control_port(const struct network_config *network, uint32_t cookie)
{
    return (uint16_t)(network_base_port(network) + CONTROL_OFFSET + cookie);
}

uint16_t network_data_port(const struct network_config *network, uint32_t cookie)
{
    return (uint16_t)(network_base_port(network) + DATA_OFFSET + cookie);
}

/* The two directions differ in port, so that they can share a group without hearing themselves. */
static uint16_t network_group_port(const struct network_config *network, uint32_t receiving_cookie)
{
    return (uint16_t)(network_base_port(network) + (receiving_cookie == PUBLISHER_COOKIE ? 3 : 1));
}

struct endpoint network_endpoint(const struct network_config *network, uint32_t cookie, const char *group)
{
    struct endpoint endpoint = {.cookie = cookie,
                                .port = network->data_port ? network->data_port : network_data_port(network, cookie),
                                .group_port =
                                    network->group_port ? network->group_port : network_group_port(network, cookie)};
    TEXT_COPY(endpoint.ipv4, address_label(&network->interface.v4).text);
    TEXT_COPY(endpoint.ipv6, address_label(&network->interface.v6).text);
    TEXT_COPY(endpoint.group, group ? group : "");
    return endpoint;
}
