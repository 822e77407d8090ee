/* Asks the kernel for the route of a flow, and for each interface's byte count. Nothing is sent. */
#pragma once

#include "base/os/net.h"

/* All that a routing rule can choose by. */
struct socket_flow {
    union address local, remote; /* with their ports */
    int protocol;                /* IPPROTO_UDP or IPPROTO_TCP; 0 if unknown */
    unsigned bound_interface;    /* the index of the interface that the socket insists on, or 0 */
};

/* Reads the flow off a socket. `destination` is NULL for a connected one, and then it fails once the peer has gone. */
bool socket_flow_of(int socket, const union address *destination, struct socket_flow *flow);

struct kernel_route {
    unsigned interface; /* its index */
    bool is_local;      /* the destination is this host, so the packets go through loopback */
};

/* False with errno set if there is no route, or if the kernel does not tell. */
bool route_find(const struct socket_flow *flow, struct kernel_route *route);

/* The largest packet that the kernel would send to the address whole, after what routers have told it; 0 if unknown. */
unsigned route_mtu(const union address *peer);

struct label interface_label(unsigned index);

enum { MAX_COUNTED_INTERFACES = 64 };

/* The bytes that interfaces have sent. */
struct interface_counts {
    struct interface_count {
        char name[IF_NAMESIZE];
        uint64_t sent_bytes;
    } each[MAX_COUNTED_INTERFACES];
    size_t count;
};

/* Of the first interfaces that have sent anything, without loopback. */
void interface_counts_read(struct interface_counts *counts);

/* What the interface has sent between the two readings. */
uint64_t interface_counts_growth(const struct interface_counts *before, const struct interface_counts *after,
                                 const char *name);
