/* A hub's hot path: opens each item upstream once, keeps its image, and fans out what follows. */
#pragma once

#include "market/hub/registry.h"
#include "market/node/node.h"

/* A source (a provider or an upstream hub) or a client, as the router sees it. */
struct connection {
    struct peer *peer;
    bool is_source, interactive;
    uint32_t *items; /* by stream */
    size_t stream_count, stream_capacity;
    struct fifo requests; /* not yet served */
    size_t outstanding;   /* requests whose images are on their way */
};

/* Too large for a stack. */
struct router {
    const struct market_setup *setup;
    struct meter meter;
    struct registry registry;
    struct columns columns[MARKET_DOMAINS][2];
    struct connection *connections[MAX_PEERS_OF_NODE]; /* by slot */
    size_t slots_in_use;                               /* one past the highest so far */
    struct connection *upstream;                       /* the interactive source, or NULL */
    uint32_t sources;
    bool paced_by_slowest;
    uint64_t lost;
};

/* The engine's callback, with the router as its context. */
uint64_t router_do_work(void *context, uint64_t now_ns);

void router_attach(struct router *router, struct peer *peer, bool is_source);
void router_detach(struct router *router, const struct peer *peer);

/* The two directions. Each is false if the message is malformed. */
bool router_from_source(struct router *router, struct connection *source, const struct message *message);
bool router_from_client(struct router *router, struct connection *client, const struct message *message);

/* Serves a client's queued requests, as far as the client and the source have room. */
void router_serve(struct router *router, struct connection *client);

/* Sends an update, a post or a generic message to the item's subscriptions. Updates and posts also go to the cache. */
bool router_fan_out(struct router *router, struct hub_item *item, const struct message *message);

/* Removes the client's subscription of a stream, and closes the item if that was the last. */
void router_release(struct router *router, uint32_t number, struct connection *client, uint32_t stream);

/* With more unsent bytes than this, a connection counts as behind, and gets no more images. */
enum { BEHIND_BYTES = 256 << 10 };

static inline struct fifo *connection_out(const struct connection *connection)
{
    return &connection->peer->channel.out;
}

/* 0 if the stream is not open. */
static inline uint32_t connection_item(const struct connection *connection, uint32_t stream)
{
    return stream < connection->stream_count ? connection->items[stream] : 0;
}

void connection_set_item(struct connection *connection, uint32_t stream, uint32_t item);
