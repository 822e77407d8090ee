/* Judges, from what left the process during the writes, whether Cyclone took the path that was asked for. */
#pragma once

#include "transport/dds/interpose.h"
#include "transport/transport.h"

enum route { ROUTE_UNICAST, ROUTE_MULTICAST, ROUTE_SHARED_MEMORY };

struct route_facts {
    enum route asked;
    bool endpoints_share_memory; /* Cyclone's own word on the writer and the reader */
    struct traffic written;      /* samples, and their bytes */
    struct observations seen;
};

ddsweep_Evidence dds_judge_route(const struct route_facts *facts);
