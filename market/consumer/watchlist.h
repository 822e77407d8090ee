/* The items that a consumer has requested on one connection: its hot path. The receive thread decodes, checks and times
 * what arrives. An engine thread sends the requests, posts and generic messages. */
#pragma once

#include "market/node/channel.h"
#include "market/setup.h"
#include "market/states.h"

/* The streams that posts or generic messages go to, in turn. */
struct send_schedule {
    uint32_t *streams;
    size_t count;
    struct cadence cadence;
};

struct watchlist {
    const struct market_setup *setup;
    struct slice slice;
    uint64_t id;
    struct engine engine;

    /* These belong to the engine's thread. */
    struct channel *channel; /* NULL unless it is connected */
    struct cadence requests;
    struct send_schedule posts, generics;
    size_t bound; /* on the encoded size of a message's content */

    /* These are under the meter's lock. */
    struct meter meter;
    struct channel *source;
    struct decoder decoder;
    struct states states;
    struct watchlist_item {
        uint32_t updates;
        bool has_image;
    } * items; /* by stream */
    struct figures *startup, *window;
    uint64_t started_ns;
    uint64_t startup_ns; /* how long the start-up took; 0 until all images have come */
    uint64_t mark_ns;    /* when the last mark came */
    uint64_t window_ns;  /* the length of the window that it closed */
    uint32_t marks_passed;
    uint32_t mark_copies; /* of the next mark so far: each provider sends one */

    atomic_size_t images;
    atomic_bool complete;
};

/* On zeroed memory. */
void watchlist_open(struct watchlist *watchlist, const struct market_setup *setup, size_t thread,
                    struct sample_file *log);
void watchlist_close(struct watchlist *watchlist);

/* Begins the requests. */
void watchlist_start(struct watchlist *watchlist);

/* The channel's reader, with the watchlist as its context. */
void watchlist_read(void *context, struct text messages);

/* Each ends its phase now. Call them between meter_enter and meter_leave. */
void watchlist_end_startup(struct watchlist *watchlist);
void watchlist_end_window(struct watchlist *watchlist);
