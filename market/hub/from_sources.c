/* What a hub does with its sources' messages. */
#include "market/hub/router.h"
#include "market/node/survey.h"

static void pass_on(struct router *router, const struct subscription *subscription, const struct message *message,
                    uint8_t kind)
{
    *fifo_forward(connection_out(router->connections[subscription->slot]), message, subscription->stream) = kind;
}

bool router_fan_out(struct router *router, struct hub_item *item, const struct message *message)
{
    bool updates = message->kind == KIND_UPDATE, generic = message->kind == KIND_GENERIC;
    if (message_domain(message) != item->domain ||
        (router->setup->caches && !generic && !cache_apply(router->columns[item->domain], &item->image, message)))
        return false;
    if (updates)
        item->updates = message->sequence + 1;
    item->altered |= !updates && !generic;
    uint64_t copies = 0;
    for (uint32_t number = item->first_subscription; number; number = router->registry.subscriptions[number].next) {
        const struct subscription *subscription = &router->registry.subscriptions[number];
        if (subscription->live)
            pass_on(router, subscription, message, updates || generic ? message->kind : KIND_POSTED);
        copies += subscription->live;
    }
    if (updates) {
        meter_count(&router->meter, COUNT_UPDATES, copies);
        meter_count(&router->meter, COUNT_UPDATE_BYTES, copies * (size_t)(message->end - message->start));
    } else {
        meter_count(&router->meter, generic ? COUNT_GENERICS_SENT : COUNT_POSTED, copies);
    }
    return true;
}

/* Answers every subscription that waits for the item. The message is its image, or the provider's refusal. */
static void answer_waiting(struct router *router, uint32_t number, const struct message *message)
{
    struct registry *registry = &router->registry;
    struct hub_item *item = &registry->items[number];
    for (uint32_t next = item->first_subscription; next;) {
        struct subscription *subscription = &registry->subscriptions[next];
        struct connection *client = router->connections[subscription->slot];
        next = subscription->next;
        if (!subscription->waiting)
            continue;
        client->outstanding -= subscription->counted;
        subscription->waiting = subscription->counted = false;
        /* Unsolicited images are not flow-controlled. So for a client that is behind, queue a request, which is served
         * from the cache once it has room. */
        if (router->setup->caches && item->has_image && fifo_length(connection_out(client)) > BEHIND_BYTES) {
            uint8_t flags = domain_flag(item->domain) | FLAG_NAMED | (subscription->streaming ? 0 : FLAG_SNAPSHOT);
            fifo_put(&client->requests,
                     &(struct message){KIND_REQUEST, flags, subscription->stream, .name = message->name},
                     (struct text){0});
            continue;
        }
        pass_on(router, subscription, message, message->kind);
        meter_count(&router->meter, COUNT_IMAGES, item->has_image);
        meter_count(&router->meter, COUNT_IMAGE_BYTES, item->has_image ? (size_t)(message->end - message->start) : 0);
        subscription->live = subscription->streaming && item->has_image;
        if (!subscription->live)
            router_release(router, number, client, subscription->stream);
    }
}

/* Makes `source` the publisher of the image's item. Among one provider's connections, the first keeps the item. A
 * different provider takes it over, since a provider that has restarted must not wait for its old connection to time
 * out. */
static uint32_t take_over_item(struct router *router, struct connection *source, const struct message *image)
{
    uint32_t number =
        image->stream < MAX_ITEMS ? registry_find(&router->registry, message_domain(image), image->name) : 0;
    struct hub_item *item = number ? &router->registry.items[number] : NULL;
    struct connection *owner = item && item->open ? router->connections[item->source] : NULL;
    if (!item || (owner && owner->peer->id == source->peer->id))
        return 0;
    if (owner) {
        owner->items[item->source_stream] = 0;
        channel_fail(&owner->peer->channel, "another provider, on %s, has taken over its items",
                     source->peer->host.text);
    }
    item->open = true;
    item->source = source->peer->slot;
    item->source_stream = image->stream;
    connection_set_item(source, image->stream, number);
    return number;
}

static bool on_image(struct router *router, uint32_t number, const struct message *image)
{
    struct hub_item *item = &router->registry.items[number];
    cache_clear(&item->image);
    if (message_domain(image) != item->domain ||
        (router->setup->caches && !cache_apply(router->columns[item->domain], &item->image, image)))
        return false;
    item->has_image = true;
    item->asked = false;
    item->altered = image->flags & FLAG_ALTERED;
    item->updates = image->sequence;
    answer_waiting(router, number, image);
    return true;
}

static void on_mark(struct router *router, const struct message *mark)
{
    struct message passed = *mark;
    passed.sequence *= router->sources;
    for (size_t slot = 0; slot < router->slots_in_use; slot++)
        if (router->connections[slot] && !router->connections[slot]->is_source &&
            peer_serves_group(router->connections[slot]->peer, mark->owner))
            fifo_put(connection_out(router->connections[slot]), &passed, (struct text){0});
}

bool router_from_source(struct router *router, struct connection *source, const struct message *message)
{
    if (message->kind == KIND_MARK) {
        on_mark(router, message);
        return true;
    }
    uint32_t number = connection_item(source, message->stream);
    if (!number && message->kind == KIND_IMAGE && !source->interactive)
        number = take_over_item(router, source, message);
    if (!number) /* it was closed while this was on its way */
        return true;
    struct hub_item *item = &router->registry.items[number];
    switch (message->kind) {
    case KIND_UPDATE:
    case KIND_POSTED:
    case KIND_GENERIC:
        return !item->has_image || router_fan_out(router, item, message);
    case KIND_IMAGE:
        return on_image(router, number, message);
    case KIND_CLOSE:
        item->has_image = item->asked = false;
        answer_waiting(router, number, message);
        return true;
    default:
        return false;
    }
}
