/* The subscriber's hot path: count each sample and, at the echoer, send it back from the receive thread. */
#pragma once

#include "base/ledger.h"
#include "transport/transport.h"

#include <pthread.h>

enum { ECHO_BACKLOG = 4096 };

struct reply {
    uint64_t sequence, timestamp_ns;
    size_t size;
};

struct step_counts {
    struct ledger warmup, timed;
    uint64_t echoed, late;
    bool fenced;
};

struct echo {
    pthread_mutex_t lock; /* uncontended while a step runs, unless replies are waiting */
    struct link *link;    /* NULL unless this end echoes */
    uint32_t step;
    struct step_counts counts;
    /* Replies that would have blocked, for the main thread to send. One that finds no room here is lost. */
    uint64_t queued, dequeued;
    struct reply backlog[ECHO_BACKLOG];
    struct error failure;
};

/* On zeroed memory. */
void echo_init(struct echo *echo);

/* The link's handler, with the echo as its context. */
sample_handler echo_on_sample;

/* Where replies go from now on; NULL for nowhere. */
void echo_reply_on(struct echo *echo, struct link *link);

void echo_start_step(struct echo *echo, uint32_t step);

/* Sends what waiting replies it can, and says whether any remain. */
bool echo_retry(struct echo *echo, bool *remaining, struct error *error);

/* Fills in the counts so far. True if the step's fence has come, which makes them final. */
bool echo_tally(struct echo *echo, ddsweep_Tally *tally);
