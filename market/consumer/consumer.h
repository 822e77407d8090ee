/* The consumer role: a watch on each of its connections. The first consumer of a group also leads the test. */
#pragma once

#include "market/consumer/watch.h"
#include "market/node/node.h"

struct consumer {
    struct node node;
    struct watch watches[MAX_CONNECTIONS];
    size_t services_found; /* on so many connections */
    bool started;
    size_t images_seen;
    uint64_t headway_ns; /* when the last of those came */
};

static inline bool consumer_is_ready(const struct consumer *consumer)
{
    return consumer->services_found == consumer->node.setup->threads;
}

/* Leads the test from start to end, and fills the result. */
bool consumer_lead(struct consumer *consumer, struct error *error);
