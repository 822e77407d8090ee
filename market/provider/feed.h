/* A provider's hot path on one connection: it answers requests, updates the open items in turn, and reflects posts. */
#pragma once

#include "market/node/channel.h"
#include "market/setup.h"
#include "market/states.h"

/* What the feeds on one thread share. */
struct provider_thread {
    const struct market_setup *setup;
    struct states states;
    struct decoder decoder;
    struct meter meter;
};

struct feed_item {
    uint32_t updates, generics; /* sent so far; each count also selects the next template */
    uint8_t domain;
    bool open, listed;
};

struct feed {
    struct channel *channel;
    struct provider_thread *thread;
    struct fifo requests;
    struct slice unsolicited; /* what a non-interactive provider publishes */
    size_t published;

    struct feed_item *items; /* by stream */
    size_t item_count, item_capacity, open_count;
    uint32_t *round_robin; /* the open streams; a closed one is removed when it is next reached */
    size_t round_robin_count, round_robin_capacity, update_position, generic_position;
    size_t stride, stride_for; /* the round robin's stride, and the number of runs that it was chosen for */

    struct pace pace;
    struct cadence updates, generics;
    uint64_t updates_sent, schedules;
    /* Each byte that a post adds to a full queue entitles the provider's own messages to one more, so that a flood of
     * posts cannot starve them. */
    size_t owed_bytes;
};

/* Does one burst of reading and sending. Returns when there is more to do: a time, 0 for now, or NEVER. */
uint64_t feed_do_work(struct feed *feed, uint64_t now_ns);

/* Starts a new schedule. */
void feed_set_pace(struct feed *feed, struct pace pace, uint64_t now_ns);
void feed_free(struct feed *feed);
