/* Judges a Zenoh link's path, from what the kernel took and from where the arriving samples lay. */
#pragma once

#include "transport/modules/egress.h"

struct zenoh_facts {
    const struct link_spec *spec;
    struct egress egress;
    uint64_t written_bytes;
    uint64_t from_memory, from_socket; /* samples that arrived */
};

struct evidence zenoh_judge(const struct zenoh_facts *facts);
