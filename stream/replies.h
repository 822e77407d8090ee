/* Sends messages back from the receive thread. What would block waits in a bounded queue for the main thread. */
#pragma once

#include "transport/transport.h"

enum { REPLY_BACKLOG = 4096 };

struct reply {
    uint64_t sequence, timestamp_ns;
    size_t size;
};

/* Starts zeroed. Its owner keeps two threads from using it at once. */
struct replies {
    struct link *link; /* NULL for nowhere */
    uint64_t timed_sent;
    uint64_t queued, dequeued;
    struct reply backlog[REPLY_BACKLOG];
    struct error failure;
};

/* A reply that finds even the queue full is lost. */
void replies_send(struct replies *replies, const struct reply *reply);

/* Sends what it can of the queue. */
void replies_retry(struct replies *replies);

static inline bool replies_are_waiting(const struct replies *replies)
{
    return replies->dequeued < replies->queued;
}
