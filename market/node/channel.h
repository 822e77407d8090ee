/* Market messages both ways over one link. An engine sends them. It reads them too, unless `read` is set. */
#pragma once

#include "market/node/engine.h"
#include "market/wire/packing.h"
#include "transport/transport.h"

/* Starts zeroed. */
struct channel {
    struct link_spec spec;
    struct link *link;
    struct engine *engine;

    /* The engine's. */
    struct fifo out, in;
    struct packer packer;
    uint64_t retry_ns;
    bool unflushed;

    /* The receive thread's. Without `read`, it queues messages for the engine, and blocks while that queue is full. */
    void (*read)(void *context, struct text messages);
    void *context;
    struct unpacker unpacker;

    pthread_mutex_t lock;
    pthread_cond_t emptied;
    struct fifo arrived, notes;
    struct error failure;
    bool closing;

    atomic_bool heard, has_arrivals, has_failed;
    atomic_uint_fast64_t lost;           /* updates lost since the role last reset this */
    atomic_uint_fast64_t stuck_since_ns; /* 0 unless the link is full */
};

/* Fill in the spec, the engine, the packer's limits and any reader first. Close it whatever the outcome. */
bool channel_open(struct channel *channel, struct error *error);
void channel_close(struct channel *channel);

/* Sends an empty sample, which sets `heard` at the other end. Not while the engine sends. */
void channel_probe(struct channel *channel);

/* Sends what it can of `out`. With `more` to follow at once, an unfilled pack or batch waits for that. Returns when to
 * call it again, or NEVER. */
uint64_t channel_pump(struct channel *channel, uint64_t now_ns, bool more);

/* Whether it is worth adding to `out`. */
static inline bool channel_has_room(const struct channel *channel)
{
    return fifo_length(&channel->out) < 2 * channel->packer.most_bytes;
}

/* Moves what has arrived to `in`, if that is empty. */
void channel_collect(struct channel *channel);

/* The next message of `in`. Notes go to the main thread. */
bool channel_next(struct channel *channel, struct message *message);

/* These are safe from any thread, and wake the main one. */
void channel_hand_over(struct channel *channel, const struct message *note);
PRINTF_LIKE(2) void channel_fail(struct channel *channel, const char *format, ...);
void channel_fail_malformed(struct channel *channel);

/* For the main thread. Free the notes. */
struct fifo channel_take_notes(struct channel *channel);

/* The evidence of the link's path. Also adds the link's compression counts to `compression_stats`, and resets them. */
struct evidence channel_evidence(struct channel *channel, struct compression_stats *compression_stats);
