/* The subscriber's hot path: count each sample and, at the echoer, send it back from the receive thread. */
#pragma once

#include "base/ledger.h"
#include "results/histogram.h"
#include "transport/transport.h"

#include <pthread.h>

enum { ECHO_BACKLOG = 4096 };

struct reply {
    uint64_t sequence, timestamp_ns;
    size_t size;
};

struct step_counts {
    struct ledger warmup, timed;
    uint64_t echoed, late, damaged;
    bool fenced;
    /* On the assumption of a shared clock, which the publisher judges. */
    struct histogram one_way, one_way_service;
};

struct echo {
    pthread_mutex_t lock; /* uncontended while a step runs, unless replies are waiting */
    struct link *link;    /* NULL unless this end echoes */
    const struct link_spec *spec;
    ddsweep_Step step;
    struct step_counts counts;
    /* Replies that would have blocked, for the main thread to send. One that finds no room here is lost. */
    uint64_t queued, dequeued;
    struct reply backlog[ECHO_BACKLOG];
    struct error failure;
};

/* On zeroed memory. `spec` is where each link will be described. */
void echo_init(struct echo *echo, const struct link_spec *spec);

/* The link's handler, with the echo as its context. */
sample_handler echo_on_sample;

/* Where replies go from now on; NULL for nowhere. */
void echo_reply_on(struct echo *echo, struct link *link);

void echo_start_step(struct echo *echo, const ddsweep_Step *step);

/* Sends what waiting replies it can, and says whether any remain. */
bool echo_retry(struct echo *echo, bool *remaining, struct error *error);

/* Fills in the counts so far. True if the step's fence has come, which makes them final and adds
 * histograms for the caller to free. */
bool echo_tally(struct echo *echo, ddsweep_Tally *tally);
