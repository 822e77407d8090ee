#include "market/hub/registry.h"

#include "base/memory.h"
#include "market/input/items.h"
#include "market/states.h"

#include <stdlib.h>

static uint32_t *bucket_of(const struct registry *registry, enum market_domain domain, struct text name)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325); /* FNV-1a */
    for (size_t i = 0; i < name.length; i++)
        hash = (hash ^ name.bytes[i]) * UINT64_C(0x100000001b3);
    for (hash ^= hash >> 32;; hash++) {
        uint32_t *bucket = &registry->index[hash & (registry->index_size - 1)];
        if (!*bucket || (registry->items[*bucket].domain == domain &&
                         text_equals(registry_name(registry, &registry->items[*bucket]), name)))
            return bucket;
    }
}

static void enlarge_index(struct registry *registry)
{
    free(registry->index);
    registry->index_size = registry->index_size ? 4 * registry->index_size : 1024;
    registry->index = allocate_scratch(registry->index_size * sizeof *registry->index);
    for (uint32_t number = 1; number <= registry->item_count; number++) {
        const struct hub_item *item = &registry->items[number];
        *bucket_of(registry, item->domain, registry_name(registry, item)) = number;
    }
}

uint32_t registry_find(struct registry *registry, enum market_domain domain, struct text name)
{
    if (2 * registry->item_count >= registry->index_size)
        enlarge_index(registry);
    uint32_t *bucket = bucket_of(registry, domain, name);
    if (*bucket || registry->item_count == MAX_ITEMS)
        return *bucket;
    *bucket = (uint32_t)++registry->item_count;
    registry->items = grow(registry->items, &registry->item_capacity, *bucket + 1, sizeof *registry->items);
    registry->names = grow(registry->names, &registry->name_capacity, registry->name_bytes + name.length, 1);
    registry->items[*bucket] = (struct hub_item){
        .domain = (uint8_t)domain, .name_length = (uint8_t)name.length, .name_at = (uint32_t)registry->name_bytes};
    store_text(registry->names + registry->name_bytes, name);
    registry->name_bytes += name.length;
    return *bucket;
}

struct subscription *registry_add_subscription(struct registry *registry, uint32_t item, uint16_t slot, uint32_t stream)
{
    uint32_t number = registry->free_subscriptions;
    if (number) {
        registry->free_subscriptions = registry->subscriptions[number].next;
    } else {
        number = (uint32_t)++registry->subscription_count;
        registry->subscriptions = grow(registry->subscriptions, &registry->subscription_capacity, number + 1,
                                       sizeof *registry->subscriptions);
    }
    registry->subscriptions[number] = (struct subscription){registry->items[item].first_subscription, stream, slot};
    registry->items[item].first_subscription = number;
    return &registry->subscriptions[number];
}

void registry_remove_subscription(struct registry *registry, uint32_t *link)
{
    uint32_t number = *link;
    *link = registry->subscriptions[number].next;
    registry->subscriptions[number].next = registry->free_subscriptions;
    registry->free_subscriptions = number;
}

void registry_free(struct registry *registry)
{
    for (size_t number = 1; number <= registry->item_count; number++)
        cache_clear(&registry->items[number].image);
    free(registry->items);
    free(registry->names);
    free(registry->index);
    free(registry->subscriptions);
}
