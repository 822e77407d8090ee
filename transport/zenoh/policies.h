/* How a link's QoS and options map to Zenoh's terms, and what has no counterpart there. docs/zenoh.md has the table. */
#pragma once

#include "transport/transport.h"

static inline bool policies_share_memory(const struct link_spec *spec)
{
    return text_is(spec->config.transport, "shmem");
}

/* Shared memory has a TCP connection too, on which Zenoh says where each sample lies. */
static inline bool policies_use_tcp(const struct link_spec *spec)
{
    return !text_is(spec->config.transport, "udp");
}

/* Whether Zenoh drops a sample that finds its queue full. Otherwise the sender waits. */
bool policies_drop(const struct link_spec *spec);

/* Whether a sample that somebody is timing or waiting for bypasses Zenoh's batching. */
bool policies_express(const struct link_spec *spec);

bool policies_check(const struct link_spec *spec, struct error *error);
void policies_adapt(struct link_spec *spec);
