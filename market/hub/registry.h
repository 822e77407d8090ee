/* A hub's items by name, and the clients' subscriptions to each. */
#pragma once

#include "market/hub/cache.h"

/* Items and subscriptions are numbered from 1, and 0 is none. */
struct hub_item {
    uint32_t first_subscription;
    uint32_t updates;       /* the next update's sequence number */
    uint32_t source_stream; /* its number on the connection that it comes from */
    uint16_t source;        /* that connection's slot */
    uint8_t domain, name_length;
    bool open, streaming, has_image, asked, altered; /* `asked`: an image is on its way */
    uint32_t name_at;
    struct image image;
};

struct subscription {
    uint32_t next, stream;
    uint16_t slot;
    bool live;      /* it has had the image, and gets what follows */
    bool waiting;   /* for an image */
    bool streaming; /* false for a snapshot request */
    bool counted;   /* among its connection's outstanding requests */
};

/* Starts zeroed. Items are never removed. */
struct registry {
    struct hub_item *items;
    size_t item_count, item_capacity;
    uint8_t *names;
    size_t name_bytes, name_capacity;
    uint32_t *index; /* open addressing, at most half full */
    size_t index_size;
    struct subscription *subscriptions;
    size_t subscription_count, subscription_capacity;
    uint32_t free_subscriptions;
};

/* Returns the item's number, and adds the item if it is new. 0 if the registry is full. */
uint32_t registry_find(struct registry *registry, enum market_domain domain, struct text name);

struct subscription *registry_add_subscription(struct registry *registry, uint32_t item, uint16_t slot,
                                               uint32_t stream);

/* Unlinks the subscription that `*link` names. `link` is the item's first_subscription or a subscription's next. */
void registry_remove_subscription(struct registry *registry, uint32_t *link);
void registry_free(struct registry *registry);

static inline struct text registry_name(const struct registry *registry, const struct hub_item *item)
{
    return (struct text){registry->names + item->name_at, item->name_length};
}
