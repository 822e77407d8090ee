#include "market/hub/router.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/clock.h"

#include <sys/param.h>

void port_set_item(struct port *port, uint32_t stream, uint32_t item)
{
    port->items = grow(port->items, &port->stream_capacity, stream + 1, sizeof *port->items);
    while (port->stream_count <= stream)
        port->items[port->stream_count++] = 0;
    port->items[stream] = item;
}

void router_attach(struct router *router, struct peer *peer, bool is_source)
{
    struct port *port = router->ports[peer->slot] = allocate_scratch(sizeof *port);
    *port = (struct port){peer, is_source, is_source && !peer->handshake->listens};
    router->slots_in_use = MAX(router->slots_in_use, peer->slot + 1U);
    router->sources += is_source;
    if (port->interactive)
        router->upstream = port;
}

void router_detach(struct router *router, const struct peer *peer)
{
    struct port *port = router->ports[peer->slot];
    if (port->interactive)
        router->upstream = NULL;
    for (uint32_t stream = 0; stream < port->stream_count; stream++) {
        struct hub_item *item = port->items[stream] ? &router->registry.items[port->items[stream]] : NULL;
        if (item && !port->is_source) {
            router_release(router, port->items[stream], port, stream);
        } else if (item) {
            item->open = item->has_image = item->asked = false;
            cache_clear(&item->image);
        }
    }
    router->sources -= port->is_source;
    router->ports[peer->slot] = NULL;
    fifo_free(&port->requests);
    free(port->items);
    free(port);
}

/* Whether to stop reading from the sources. Normally that is when every client is behind; if only some are, their
 * backlog grows until they are cut off. When the test measures the slowest consumer, one that is behind is enough. */
static bool clients_are_behind(struct router *router)
{
    size_t clients = 0, behind = 0;
    for (size_t slot = 0; slot < router->slots_in_use; slot++) {
        struct port *port = router->ports[slot];
        if (!port || port->is_source)
            continue;
        size_t backlog = fifo_length(port_out(port));
        clients++;
        behind += backlog > MIN(BEHIND_BYTES, router->setup->max_backlog / 4);
        if (backlog > router->setup->max_backlog && !router->paced_by_slowest)
            channel_fail(&port->peer->channel,
                         "it is too slow: over %s of messages were waiting for it\n"
                         "  lower the rate or its items, or raise the hub's --max-backlog",
                         size_label(router->setup->max_backlog).text);
    }
    return behind > 0 && (behind == clients || router->paced_by_slowest);
}

static bool sources_are_behind(const struct router *router)
{
    for (size_t slot = 0; slot < router->slots_in_use; slot++)
        if (router->ports[slot] && router->ports[slot]->is_source &&
            fifo_length(port_out(router->ports[slot])) > BEHIND_BYTES)
            return true;
    return false;
}

/* Prefetches the items of the messages from offset `at` to `until`, since the cache miss on an item costs more than
 * routing its message. It takes two passes, as the item holds the pointer to its image. Returns the offset at which to
 * go on. */
static size_t fetch_ahead(const struct router *router, const struct port *source, size_t at, size_t until, bool image)
{
    const struct fifo *in = &source->peer->channel.in;
    for (; at < until && at + HEADER_BYTES <= in->tail; at += MAX(message_length(in->bytes + at), HEADER_BYTES)) {
        uint32_t number = port_item(source, load32(in->bytes + at + 4));
        if (!number)
            continue;
        const struct hub_item *item = &router->registry.items[number];
        if (!image) {
            __builtin_prefetch(item);
            __builtin_prefetch(&item->image.book);
            continue;
        }
        if (item->first_taker)
            __builtin_prefetch(&router->registry.takers[item->first_taker]);
        for (uint32_t column = 0; column < MIN(item->image.fields.width, 128); column += 8)
            __builtin_prefetch(&item->image.fields.cells[column], 1);
    }
    return at;
}

static void read_port(struct router *router, struct port *port)
{
    struct channel *channel = &port->peer->channel;
    channel_collect(channel);
    size_t far = channel->in.head, near = far;
    for (struct message message; channel_next(channel, &message);) {
        if (port->is_source) {
            far = fetch_ahead(router, port, far, channel->in.head + 2048, false);
            near = fetch_ahead(router, port, near, channel->in.head + 512, true);
        }
        bool valid =
            port->is_source ? router_from_source(router, port, &message) : router_from_client(router, port, &message);
        if (!valid)
            channel_fail_malformed(channel);
    }
    uint64_t lost = channel->lost ? atomic_exchange(&channel->lost, 0) : 0;
    router->lost += lost;
    meter_count(&router->meter, COUNT_LOST, lost);
}

uint64_t router_turn(void *context, uint64_t now_ns)
{
    struct router *router = context;
    bool sources_wait = clients_are_behind(router), clients_wait = sources_wait || sources_are_behind(router),
         moved = false;
    for (size_t slot = 0; slot < router->slots_in_use; slot++) {
        struct port *port = router->ports[slot];
        if (port && !(port->is_source ? sources_wait : clients_wait))
            read_port(router, port);
    }
    for (size_t slot = 0; slot < router->slots_in_use; slot++)
        if (router->ports[slot] && !router->ports[slot]->is_source)
            router_serve(router, router->ports[slot]);
    uint64_t soonest_ns = NEVER;
    for (size_t slot = 0; slot < router->slots_in_use; slot++) {
        struct channel *channel = router->ports[slot] ? &router->ports[slot]->peer->channel : NULL;
        if (!channel || fifo_length(&channel->out) == 0)
            continue;
        uint64_t samples = channel->packer.samples, retry_ns = channel_pump(channel, now_ns, false);
        soonest_ns = MIN(soonest_ns, retry_ns);
        /* A send may have made room for messages or requests that were held back. */
        moved |= channel->packer.samples != samples &&
                 (sources_wait || clients_wait || fifo_length(&router->ports[slot]->requests) > 0);
    }
    return moved ? 0 : soonest_ns;
}
