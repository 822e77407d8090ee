/* Proves that a link's samples cross the interface that the run names. A socket's address does not choose it: the
 * routing table does on the way out, and the other host does on the way in. */
#pragma once

#include "base/os/route.h"
#include "transport/transport.h"

/* The sockets and destinations on which one end sends samples. */
struct egress_flows {
    struct socket_flow each[MAX_SUBSCRIBERS];
    size_t count;
    uint64_t bytes; /* that they have sent so far, at least */
};

/* Adds a flow, once. `destination` is NULL for a connected socket; of a TCP one, the bytes are added too. */
void egress_flows_add(struct egress_flows *flows, int socket, const union address *destination);

/* For a network transport's evidence(): adds what is known of the interface to the transport's own evidence. With no
 * flows, it checks the routes from this end's address to its peers'. */
struct evidence interface_proof_add(struct link *link, const struct egress_flows *flows, struct evidence evidence);

/* Warns of peers on this host, whose samples never reach the interface. */
void interface_proof_warn_of_loopback(const struct link_spec *spec);

/* Fails with what contradicts the path, at whichever end it was seen, and with the cure. */
bool evidence_fail(const char *transport, const char *evidence, struct error *error);
