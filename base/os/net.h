/* Addresses and interfaces: resolving the user's names, and choosing the one interface that a run uses. */
#pragma once

#include "base/text.h"

#include <net/if.h>
#include <netinet/in.h>
#include <stdint.h>

/* AF_UNSPEC, as when zeroed, is no address. */
union address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
};

static inline int address_family(const union address *address)
{
    return address->any.sa_family;
}

static inline uint16_t address_port(const union address *address)
{
    return ntohs(address->v4.sin_port); /* both families keep it in the same place */
}

/* Numeric IPv4 or IPv6, the latter with or without brackets. On failure the address is AF_UNSPEC. */
bool address_parse(const char *text, union address *address);

/* Takes HOST:PORT apart. */
bool endpoint_split(const char *text, char host[256], uint16_t *port, struct error *error);

/* Numeric or a host name. Of a name's addresses it takes one of the preferred family, if there is one. */
bool address_resolve(const char *text, int preferred_family, union address *address, struct error *error);

/* Without the port; "" for no address. */
struct label address_label(const union address *address);

union address address_with_port(union address address, uint16_t port);
socklen_t address_length(const union address *address);
bool address_is_multicast(const union address *address);
bool address_is_loopback(const union address *address);
bool address_is_link_local(const union address *address);

/* Whether they are equal but for their ports. */
bool address_same_host(const union address *a, const union address *b);

/* By address and then by port, as bytes on the wire. */
int address_compare(const union address *a, const union address *b);

/* Whether a UDP socket could be bound to the port now. */
bool udp_port_is_free(int family, uint16_t port);

/* Takes a name, such as "port" 6100, that belongs to the network namespace as ports do. It is held until the returned
 * descriptor is closed or the process ends; -1 with EADDRINUSE if another has it. */
int net_reserve(const char *kind, unsigned number);

struct interface {
    char name[IF_NAMESIZE];
    unsigned index, mtu; /* the MTU is 0 if unknown */
    bool loopback, multicast;
    union address v4, v6; /* either may be missing */
};

/* By name or by one of its addresses, which then becomes its address in that family. */
bool interface_find(const char *name_or_address, struct interface *interface, struct error *error);

/* The interface that routes to the peer. It asks the routing table and sends nothing. */
bool interface_toward(const union address *peer, struct interface *interface, struct error *error);

static inline const union address *interface_address(const struct interface *interface, int family)
{
    return family == AF_INET6 ? &interface->v6 : &interface->v4;
}
