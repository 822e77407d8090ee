/* What a hub does with its clients' messages. */
#include "market/hub/router.h"

/* The most images that may be on their way for one client, so that they come no faster than it reads them. */
enum { MOST_OUTSTANDING = 4096 };

static void tell_upstream(struct router *router, struct hub_item *item, enum message_kind kind)
{
    fifo_put(connection_out(router->upstream),
             &(struct message){(uint8_t)kind,
                               domain_flag(item->domain) | FLAG_NAMED | (item->streaming ? 0 : FLAG_SNAPSHOT),
                               item->source_stream, .name = registry_name(&router->registry, item)},
             (struct text){0});
}

static uint32_t *link_to(struct router *router, uint32_t number, const struct connection *client, uint32_t stream)
{
    struct subscription *subscriptions = router->registry.subscriptions;
    uint32_t *link = &router->registry.items[number].first_subscription;
    while (subscriptions[*link].slot != client->peer->slot || subscriptions[*link].stream != stream)
        link = &subscriptions[*link].next;
    return link;
}

void router_release(struct router *router, uint32_t number, struct connection *client, uint32_t stream)
{
    struct hub_item *item = &router->registry.items[number];
    uint32_t *link = link_to(router, number, client, stream);
    client->outstanding -= router->registry.subscriptions[*link].counted;
    client->items[stream] = 0;
    registry_remove_subscription(&router->registry, link);
    if (item->first_subscription || !item->open || !router->upstream)
        return;
    if (item->streaming)
        tell_upstream(router, item, KIND_CLOSE);
    item->streaming = false;
    router->upstream->items[item->source_stream] = 0;
    item->open = item->has_image = item->asked = false;
    cache_clear(&item->image);
}

static void ask_upstream(struct router *router, uint32_t number)
{
    struct hub_item *item = &router->registry.items[number];
    item->open = item->asked = true;
    item->source = router->upstream->peer->slot;
    item->source_stream = number - 1;
    connection_set_item(router->upstream, item->source_stream, number);
    tell_upstream(router, item, KIND_REQUEST);
}

static void send_cached(struct router *router, struct connection *client, uint32_t number,
                        struct subscription *subscription)
{
    struct hub_item *item = &router->registry.items[number];
    struct message header = {KIND_IMAGE, domain_flag(item->domain) | FLAG_NAMED | (item->altered ? FLAG_ALTERED : 0),
                             subscription->stream, item->updates, registry_name(&router->registry, item)};
    size_t before = fifo_length(connection_out(client));
    if (!cache_send(router->columns[item->domain], &item->image, &header, connection_out(client)))
        channel_fail(&client->peer->channel, "the image of an item has outgrown the largest message");
    meter_count(&router->meter, COUNT_IMAGES, 1);
    meter_count(&router->meter, COUNT_IMAGE_BYTES, fifo_length(connection_out(client)) - before);
    subscription->live = subscription->streaming;
    if (!subscription->live)
        router_release(router, number, client, subscription->stream);
}

static void on_request(struct router *router, struct connection *client, const struct message *request)
{
    struct registry *registry = &router->registry;
    uint32_t number = connection_item(client, request->stream);
    struct subscription *subscription =
        number ? &registry->subscriptions[*link_to(router, number, client, request->stream)] : NULL;
    if (!number)
        number = registry_find(registry, message_domain(request), request->name);
    if (!number) {
        channel_fail(&client->peer->channel, "the hub holds all the %d items that it can", MAX_ITEMS);
        return;
    }
    if (!subscription) {
        subscription = registry_add_subscription(registry, number, client->peer->slot, request->stream);
        connection_set_item(client, request->stream, number);
    }
    struct hub_item *item = &registry->items[number];
    subscription->streaming = !(request->flags & FLAG_SNAPSHOT);
    if (router->upstream && subscription->streaming &&
        !item->streaming) { /* a snapshot may be on its way, but no updates */
        item->streaming = true;
        ask_upstream(router, number);
    }
    if (router->setup->caches && item->has_image) {
        send_cached(router, client, number, subscription);
        return;
    }
    subscription->waiting = true;
    if (!router->upstream)
        return;
    client->outstanding += !subscription->counted;
    subscription->counted = true;
    if (!item->asked)
        ask_upstream(router, number);
}

void router_serve(struct router *router, struct connection *client)
{
    struct message request;
    while (client->outstanding < MOST_OUTSTANDING && fifo_length(connection_out(client)) < BEHIND_BYTES / 4 &&
           fifo_take(&client->requests, &request)) {
        if (request.kind == KIND_REQUEST)
            on_request(router, client, &request);
        else if (connection_item(client, request.stream))
            router_release(router, connection_item(client, request.stream), client, request.stream);
    }
}

/* An interactive provider owns its items' state, so posts go up to it. For a non-interactive provider, the hub applies
 * them itself. */
bool router_from_client(struct router *router, struct connection *client, const struct message *message)
{
    if (message->kind == KIND_REQUEST || message->kind == KIND_CLOSE) {
        meter_count(&router->meter, COUNT_REQUESTS, message->kind == KIND_REQUEST);
        if (message->stream < MAX_ITEMS)
            fifo_forward(&client->requests, message, message->stream);
        return message->stream < MAX_ITEMS;
    }
    if (message->kind != KIND_POST && message->kind != KIND_GENERIC)
        return false;
    meter_count(&router->meter, message->kind == KIND_POST ? COUNT_POSTS : COUNT_GENERICS_RECEIVED, 1);
    uint32_t number = connection_item(client, message->stream);
    struct hub_item *item = number ? &router->registry.items[number] : NULL;
    if (!item || !item->has_image)
        return true;
    struct connection *source = router->connections[item->source];
    if (message->kind == KIND_POST && !source->interactive)
        return router_fan_out(router, item, message);
    fifo_forward(connection_out(source), message, item->source_stream);
    return true;
}
