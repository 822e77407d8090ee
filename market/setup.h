/* What the user asked a market role to do, checked and complete. */
#pragma once

#include "market/input/items.h"
#include "market/input/messages/templates.h"
#include "market/node/cadence.h"
#include "publisher/run_config.h"
#include "subscriber/subscriber.h"

struct market_setup {
    const struct run_config *config;       /* the links that a provider or a hub offers; the rates that a test tries */
    const struct subscriber_setup *client; /* the peer that it connects to, and the settings that it states; or NULL */
    uint16_t provider_port;                /* a hub's second port, or 0 */
    uint64_t timeout_ns, interval_ns, run_ns;
    bool spin;
    uint32_t threads;
    const cpu_set_t *thread_cpus;
    size_t pack_count, pack_bytes;

    /* The consumers of one test share a group, which the first leads. In a whole test, the other roles end with it. */
    uint64_t group;
    uint32_t cookie, consumers;
    bool whole;

    struct templates templates;
    struct item_list items;
    struct dictionary *dictionary;
    size_t common_items;
    const char *service_name;
    uint64_t service_id;
    uint64_t tick_rate, request_rate;
    struct pace updates, posts, generics;

    uint64_t open_limit, refresh_burst; /* a provider's */
    uint64_t steady_ns, delay_ns;       /* a consumer's */
    bool snapshot, verify;
    bool steers; /* the consumer sets the provider's rate */
    bool caches; /* a hub's */
    uint64_t max_backlog;
};

/* One connection's share of the items: the common ones, which head the list, and then a slice of the rest. */
struct slice {
    size_t common, first, count; /* the count includes the common ones */
};

static inline struct slice slice_of(const struct market_setup *setup, size_t thread)
{
    size_t shares = (size_t)setup->consumers * setup->threads,
           share = (size_t)(setup->cookie - 1) * setup->threads + thread;
    size_t rest = setup->items.count - setup->common_items;
    size_t first = rest * share / shares, end = rest * (share + 1) / shares;
    return (struct slice){setup->common_items, setup->common_items + first, setup->common_items + end - first};
}

/* The index in the list of the connection's item number `stream`. */
static inline size_t slice_item(const struct slice *slice, size_t stream)
{
    return stream < slice->common ? stream : slice->first + stream - slice->common;
}

/* Each fills the findings' result, which is valid after a failure too. */
bool provider_run(const struct market_setup *setup, const struct findings *findings, struct error *error);
bool consumer_run(const struct market_setup *setup, const struct findings *findings, struct error *error);
bool hub_run(const struct market_setup *setup, const struct findings *findings, struct error *error);
