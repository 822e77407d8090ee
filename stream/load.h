/* A load is a background stream of octets on a link of its own, which shares the participant of the measured link. */
#pragma once

#include "transport/transport.h"

enum { MAX_LOADS = 8 };

/* The spec for a load, from 1, but for its handler. Of `own`, only the size, the reliability and the QoS count, and
 * the shared memory that the publisher's open() has added. */
static inline struct link_spec load_spec(const struct link_spec *host_spec, struct link *host, uint32_t load,
                                         const struct link_config *own)
{
    struct link_spec spec = *host_spec;
    spec.host = host;
    spec.load = load;
    spec.config.max_size = own->max_size;
    spec.config.reliable = own->reliable;
    spec.config.qos = own->qos;
    spec.config.segment = own->segment;
    spec.config.typed = false;
    spec.config.topics = spec.config.instances = 0;
    return spec;
}
