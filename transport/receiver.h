/* The receive thread of a transport that has none of its own. */
#pragma once

#include "transport/transport.h"

#include <pthread.h>
#include <stdatomic.h>

struct receiver {
    struct link *link;
    void (*run)(struct link *link);
    pthread_t thread;
    bool started;
    atomic_bool stopping;
};

/* `run` delivers samples until receiver_is_stopping. */
void receiver_start(struct receiver *receiver, struct link *link, void (*run)(struct link *));

/* `interrupt` must wake the thread if it is blocked. Harmless if the thread never started. */
void receiver_stop(struct receiver *receiver, void (*interrupt)(struct link *));

static inline bool receiver_is_stopping(const struct receiver *receiver)
{
    return atomic_load(&receiver->stopping);
}

static inline void link_deliver(const struct link *link, const void *sample, size_t size)
{
    link->spec->handler(link->spec->context, sample, size);
}
