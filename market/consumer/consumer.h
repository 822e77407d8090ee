/* The consumer role, with a watchlist on each connection. The first consumer of a group also leads the test. */
#pragma once

#include "market/consumer/watchlist.h"
#include "market/node/node.h"

struct consumer {
    struct node node;
    struct watchlist watchlists[MAX_CONNECTIONS];
    size_t services_found; /* connections on which the service was found */
    bool started;
    size_t images_seen;
    uint64_t progress_ns; /* when images_seen last grew */
};

static inline bool consumer_is_ready(const struct consumer *consumer)
{
    return consumer->services_found == consumer->node.setup->threads;
}

/* Leads the test from start to end, and fills the result. */
bool consumer_lead(struct consumer *consumer, struct error *error);
