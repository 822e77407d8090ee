/* The TCP connections of a Zenoh session, as the kernel sees them. A put waits while Zenoh's queue is full, and our
 * senders must not. So they ask first whether each connection has room. */
#pragma once

#include "transport/transport.h"

/* For one sender. */
struct connections {
    const struct link_spec *spec; /* of the link that opened the session */
    uint64_t since;               /* from egress_watch */
    uint64_t generation;          /* at which the list was made */
    int sockets[MAX_SUBSCRIBERS];
    size_t count;
    size_t credit;    /* bytes that all of them are known to have room for */
    unsigned changes; /* how often the list has changed */
};

/* Brings the list up to date. That costs nothing while no socket is opened or closed. */
void connections_refresh(struct connections *connections);

/* Whether the kernel would take so many bytes for each peer, and if so counts them as taken. A sample that is larger
 * than a socket's buffer has room once all before it has left. */
bool connections_reserve(struct connections *connections, size_t bytes);

/* Returns when the peer has closed its connection, or after a second at most. */
void connections_await_close(const struct link_spec *spec, uint64_t since);

/* Keeps a peer that has stopped reading from holding up the session's close. */
void connections_abandon(const struct link_spec *spec, uint64_t since);
