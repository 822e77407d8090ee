#include "market/hub/router.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/clock.h"

#include <sys/param.h>

void connection_set_item(struct connection *connection, uint32_t stream, uint32_t item)
{
    connection->items = grow(connection->items, &connection->stream_capacity, stream + 1, sizeof *connection->items);
    while (connection->stream_count <= stream)
        connection->items[connection->stream_count++] = 0;
    connection->items[stream] = item;
}

void router_attach(struct router *router, struct peer *peer, bool is_source)
{
    struct connection *connection = router->connections[peer->slot] = allocate_scratch(sizeof *connection);
    *connection = (struct connection){peer, is_source, is_source && !peer->handshake->listens};
    router->slots_in_use = MAX(router->slots_in_use, peer->slot + 1U);
    router->sources += is_source;
    if (connection->interactive)
        router->upstream = connection;
}

void router_detach(struct router *router, const struct peer *peer)
{
    struct connection *connection = router->connections[peer->slot];
    if (connection->interactive)
        router->upstream = NULL;
    for (uint32_t stream = 0; stream < connection->stream_count; stream++) {
        struct hub_item *item = connection->items[stream] ? &router->registry.items[connection->items[stream]] : NULL;
        if (item && !connection->is_source) {
            router_release(router, connection->items[stream], connection, stream);
        } else if (item) {
            item->open = item->has_image = item->asked = false;
            cache_clear(&item->image);
        }
    }
    router->sources -= connection->is_source;
    router->connections[peer->slot] = NULL;
    fifo_free(&connection->requests);
    free(connection->items);
    free(connection);
}

/* Whether to stop reading from the sources. Normally that is when every client is behind; if only some are, their
 * backlog grows until they are cut off. When the test measures the slowest consumer, one that is behind is enough. */
static bool clients_are_behind(struct router *router)
{
    size_t clients = 0, behind = 0;
    for (size_t slot = 0; slot < router->slots_in_use; slot++) {
        struct connection *connection = router->connections[slot];
        if (!connection || connection->is_source)
            continue;
        size_t backlog = fifo_length(connection_out(connection));
        clients++;
        behind += backlog > MIN(BEHIND_BYTES, router->setup->max_backlog / 4);
        if (backlog > router->setup->max_backlog && !router->paced_by_slowest)
            channel_fail(&connection->peer->channel,
                         "it is too slow: over %s of messages were waiting for it\n"
                         "  lower the rate or its items, or raise the hub's --max-backlog",
                         size_label(router->setup->max_backlog).text);
    }
    return behind > 0 && (behind == clients || router->paced_by_slowest);
}

static bool sources_are_behind(const struct router *router)
{
    for (size_t slot = 0; slot < router->slots_in_use; slot++)
        if (router->connections[slot] && router->connections[slot]->is_source &&
            fifo_length(connection_out(router->connections[slot])) > BEHIND_BYTES)
            return true;
    return false;
}

/* Prefetches the items of the messages from offset `at` to `until`, since the cache miss on an item costs more than
 * routing its message. It takes two passes, as the item holds the pointer to its image. Returns the offset at which to
 * go on. */
static size_t prefetch_items(const struct router *router, const struct connection *source, size_t at, size_t until,
                             bool image)
{
    const struct fifo *in = &source->peer->channel.in;
    for (; at < until && at + HEADER_BYTES <= in->tail; at += MAX(message_length(in->bytes + at), HEADER_BYTES)) {
        uint32_t number = connection_item(source, load32(in->bytes + at + 4));
        if (!number)
            continue;
        const struct hub_item *item = &router->registry.items[number];
        if (!image) {
            __builtin_prefetch(item);
            __builtin_prefetch(&item->image.book);
            continue;
        }
        if (item->first_subscription)
            __builtin_prefetch(&router->registry.subscriptions[item->first_subscription]);
        for (uint32_t column = 0; column < MIN(item->image.fields.width, 128); column += 8)
            __builtin_prefetch(&item->image.fields.cells[column], 1);
    }
    return at;
}

static void read_connection(struct router *router, struct connection *connection)
{
    struct channel *channel = &connection->peer->channel;
    channel_collect(channel);
    size_t far = channel->in.head, near = far;
    for (struct message message; channel_next(channel, &message);) {
        if (connection->is_source) {
            far = prefetch_items(router, connection, far, channel->in.head + 2048, false);
            near = prefetch_items(router, connection, near, channel->in.head + 512, true);
        }
        bool valid = connection->is_source ? router_from_source(router, connection, &message)
                                           : router_from_client(router, connection, &message);
        if (!valid)
            channel_fail_malformed(channel);
    }
    uint64_t lost = channel->lost ? atomic_exchange(&channel->lost, 0) : 0;
    router->lost += lost;
    meter_count(&router->meter, COUNT_LOST, lost);
}

uint64_t router_do_work(void *context, uint64_t now_ns)
{
    struct router *router = context;
    bool sources_wait = clients_are_behind(router), clients_wait = sources_wait || sources_are_behind(router),
         moved = false;
    for (size_t slot = 0; slot < router->slots_in_use; slot++) {
        struct connection *connection = router->connections[slot];
        if (connection && !(connection->is_source ? sources_wait : clients_wait))
            read_connection(router, connection);
    }
    for (size_t slot = 0; slot < router->slots_in_use; slot++)
        if (router->connections[slot] && !router->connections[slot]->is_source)
            router_serve(router, router->connections[slot]);
    uint64_t soonest_ns = NEVER;
    for (size_t slot = 0; slot < router->slots_in_use; slot++) {
        struct channel *channel = router->connections[slot] ? &router->connections[slot]->peer->channel : NULL;
        if (!channel || fifo_length(&channel->out) == 0)
            continue;
        uint64_t samples = channel->packer.samples, retry_ns = channel_pump(channel, now_ns, false);
        soonest_ns = MIN(soonest_ns, retry_ns);
        /* A send may have made room for messages or requests that were held back. */
        moved |= channel->packer.samples != samples &&
                 (sources_wait || clients_wait || fifo_length(&router->connections[slot]->requests) > 0);
    }
    return moved ? 0 : soonest_ns;
}
