/* Judges, from what left the process during the writes, whether Cyclone took the path that was asked for. */
#pragma once

#include "transport/cyclone/internals/interpose.h"
#include "transport/cyclone/internals/tcp.h"

enum route { ROUTE_UNICAST, ROUTE_MULTICAST, ROUTE_SHARED_MEMORY, ROUTE_TCP, ROUTE_TLS };

static inline bool route_is_tcp(enum route route)
{
    return route == ROUTE_TCP || route == ROUTE_TLS;
}

struct route_facts {
    enum route asked;
    bool endpoints_share_memory; /* as Cyclone reports it for the writer and the reader */
    struct traffic written;      /* samples, and their bytes */
    struct observations seen;
    enum protection protection;
    struct tcp_facts tcp;
    bool loans, spins;   /* --zero-copy and --wait spin were asked for */
    bool watches_copies; /* so `serialized` means something */
    uint64_t serialized; /* loaned samples that Cyclone copied all the same */
};

struct evidence dds_judge_route(const struct route_facts *facts);
