/* The closed loop: one ping in flight, and the next sent by the thread that receives its echo. */
#pragma once

#include "base/cpu_meter.h"
#include "base/deadline_tracker.h"
#include "base/pacer.h"
#include "base/sequence_tracker.h"
#include "publisher/latency/ping_timeout.h"
#include "publisher/latency/timeline.h"
#include "publisher/session/session.h"
#include "results/export/sample_file.h"
#include "results/stats/histogram.h"

#include <pthread.h>

struct ping_step {
    size_t size;
    uint64_t warmup, timed;
    uint64_t duration_ns;        /* after which a closed loop sends no more timed pings; 0 for no limit */
    uint64_t deadline_ns;        /* or 0 */
    ddsweep_Flow flow;           /* as announced to the subscribers */
    struct pacer pacer;          /* without a rate, the loop is closed */
    struct sample_file *samples; /* or NULL */
    uint64_t first_number;       /* of the step's first ping in that file */
};

struct step_outcome {
    uint64_t warmup_sent, sent, would_block;
    struct sequence_tracker warmup, timed;
    uint64_t late;       /* timed echoes that came after their ping's timeout, or after their step */
    uint64_t overlapped; /* timed pings that were sent before an earlier one's echo came */
    struct timeline timeline;
    struct deadline_tracker deadline;
    struct cpu_span cpu;         /* over the timed pings */
    struct histogram round_trip; /* from when a ping was due */
    struct histogram service;    /* from when it was sent, if it was paced */
};

/* The latest range of pings that were counted as overlapped. Positions count the warm-up too. Late echoes can come out
 * of order, so the range can also grow backwards, but not past the end of the range before it. */
struct overlap {
    uint64_t previous_end, start, end;
};

struct pinger {
    struct session *session;
    pthread_mutex_t lock; /* uncontended: the main thread takes it only when an echo is overdue */
    struct ping_step config;
    uint32_t step;
    enum pinger_state { PINGER_IDLE, PINGER_AWAITING, PINGER_BLOCKED, PINGER_DONE } state;
    uint64_t sequence;
    struct overlap overlap;
    bool may_lose; /* only then can a ping time out */
    struct ping_timeout ping_timeout;
    struct error failure;
    /* The main thread reads these without the lock. */
    atomic_uint_fast64_t issued, issued_ns, last_echo_ns;
    atomic_uint_fast64_t ends_ns; /* by its duration; NEVER until the timed pings begin, or without one */
    atomic_bool needs_main;
    struct step_outcome outcome;
};

/* On zeroed memory. */
void pinger_init(struct pinger *pinger, struct session *session);

/* The link's handler, with the pinger as its context. */
sample_handler pinger_on_sample;

/* Runs a step that the session has started, and finishes it. The outcome is valid even on failure. `progress` is
 * called a few times a second with the pings sent so far. */
bool pinger_run(struct pinger *pinger, const struct ping_step *config, void (*progress)(void *, uint64_t),
                void *context, struct error *error);

/* The parts of pinger_run that a paced step shares. Between them, the pinger times echoes and sends nothing. */
void pinger_begin(struct pinger *pinger, const struct ping_step *config);
bool pinger_end(struct pinger *pinger, struct error *error);
bool pinger_fail_silent(const struct pinger *pinger, bool blocked, struct error *error);
