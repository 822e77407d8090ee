/* Sends a flow on a thread of its own, and never waits for an echo. */
#pragma once

#include "base/cpu_meter.h"
#include "base/memory.h"
#include "results/stats/histogram.h"
#include "stream/replicator.h"
#include "transport/flow.h"

#include <stdatomic.h>

struct source_counts {
    uint64_t would_block;       /* timed messages that found no room at first */
    uint64_t longest_burst;     /* timed messages sent in a row because they were already due */
    uint64_t timed_from_ns;     /* when the first timed message was due */
    uint64_t span_ns;           /* from the first timed message's due time to the end */
    struct cpu_span cpu;        /* over the timed messages */
    struct histogram send_call; /* of the sends that carried a timestamp */
};

/* Too large for a stack. */
struct source {
    struct link *link;
    struct replicator *replicator; /* gets a copy of each message; or NULL */
    uint32_t step;
    ddsweep_Flow flow;
    pthread_t thread;
    bool running;
    atomic_bool stopping, done;                     /* the main thread is woken when it is done */
    _Alignas(CACHE_LINE) atomic_uint_fast64_t sent; /* warm-up included */
    /* These are valid after source_stop. */
    _Alignas(CACHE_LINE) struct source_counts counts;
    struct error failure;
};

void source_start(struct source *source, struct link *link, uint32_t step, const ddsweep_Flow *flow);

/* Harmless if it is not running. */
bool source_stop(struct source *source, struct error *error);

static inline uint64_t source_timed_sent(const struct source *source)
{
    uint64_t sent = atomic_load_explicit(&source->sent, memory_order_relaxed);
    return sent > source->flow.warmup ? sent - source->flow.warmup : 0;
}
