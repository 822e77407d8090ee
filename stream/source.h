/* Sends a paced stream on a thread of its own, and never waits for an echo. */
#pragma once

#include "base/pacer.h"
#include "transport/transport.h"

#include <pthread.h>
#include <stdatomic.h>

struct source_plan {
    uint32_t step;
    size_t size;
    struct pacer pacer; /* warm-up messages come first on it */
    uint64_t warmup, count;
    bool skips_when_full; /* a message that would block is counted as sent and lost, instead of retried */
};

struct source {
    struct link *link;
    struct source_plan plan;
    pthread_t thread;
    atomic_bool stopping, done; /* the main thread is woken when it is done */
    atomic_uint_fast64_t sent;  /* warm-up included */
    /* These are valid after source_stop. */
    uint64_t would_block; /* timed messages that found no room at first */
    struct error failure;
};

void source_start(struct source *source, struct link *link, const struct source_plan *plan);
bool source_stop(struct source *source, struct error *error);
