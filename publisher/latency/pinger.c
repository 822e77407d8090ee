#include "publisher/latency/pinger.h"

#include "base/number.h"
#include "base/os/wake.h"
#include "qos/qos.h"

#include <sys/param.h>

#define RETRY_NS (50 * MICROSECOND)

/* For the counters that the main thread reads without the lock. Relaxed is enough: each has one writer at a time, and
 * its reader only wants a hint of progress. */
#define load_relaxed(counter) atomic_load_explicit(counter, memory_order_relaxed)
#define store_relaxed(counter, value) atomic_store_explicit(counter, value, memory_order_relaxed)

void pinger_init(struct pinger *pinger, struct session *session)
{
    pinger->session = session;
    pthread_mutex_init(&pinger->lock, NULL);
}

/* For what the receive thread cannot do itself: retry a blocked send, or end the step. */
static void hand_to_main(struct pinger *pinger, enum pinger_state state)
{
    bool changed = pinger->state != state;
    pinger->state = state;
    pinger->needs_main = true;
    if (changed)
        wake_main();
}

/* A retry keeps the first timestamp: the time that a ping was held up is part of its round trip. */
static void transmit(struct pinger *pinger)
{
    struct link *link = session_link(pinger->session);
    enum send_result result = link_send(link, pinger->sequence, load_relaxed(&pinger->issued_ns), pinger->config.size);
    if (result == SEND_OK) {
        pinger->state = PINGER_AWAITING;
        if (sequence_phase(pinger->sequence) == PHASE_TIMED)
            pinger->outcome.sent++;
        else
            pinger->outcome.warmup_sent++;
    } else if (result == SEND_WOULD_BLOCK) {
        pinger->outcome.would_block +=
            pinger->state != PINGER_BLOCKED && sequence_phase(pinger->sequence) == PHASE_TIMED;
        hand_to_main(pinger, PINGER_BLOCKED);
    } else {
        fail(&pinger->failure, "%s", link->failure.text);
        hand_to_main(pinger, PINGER_DONE);
    }
}

static void begin_timed_pings(struct pinger *pinger)
{
    pinger->outcome.cpu.from = cpu_reading_now();
    if (pinger->config.duration_ns)
        pinger->ends_ns = pinger->outcome.cpu.from.clock_ns + pinger->config.duration_ns;
}

static void send_next(struct pinger *pinger)
{
    uint64_t issued = load_relaxed(&pinger->issued), warmup = pinger->config.warmup;
    if (issued == warmup + pinger->config.timed || load_relaxed(&pinger->issued_ns) >= load_relaxed(&pinger->ends_ns)) {
        pinger->outcome.cpu.to = cpu_reading_now();
        hand_to_main(pinger, PINGER_DONE);
        return;
    }
    if (issued == warmup)
        begin_timed_pings(pinger);
    pinger->sequence = sequence_at(pinger->step, warmup, issued);
    store_relaxed(&pinger->issued, issued + 1);
    store_relaxed(&pinger->issued_ns, clock_now_ns());
    transmit(pinger);
}

/* Whether the echo can be of a ping that this step has sent. */
static bool is_plausible(const struct pinger *pinger, const struct sample *echo, size_t size, bool awaited,
                         uint64_t now)
{
    const struct ping_step *config = &pinger->config;
    bool timed = sequence_phase(echo->sequence) == PHASE_TIMED;
    uint64_t sent = timed ? pinger->outcome.sent : pinger->outcome.warmup_sent;
    if (config->pacer.rate_hz)
        sent = timed ? config->timed : config->warmup; /* the send thread has the real count */
    return size == config->size && sequence_index(echo->sequence) < sent && echo->timestamp_ns <= now &&
           (!awaited || echo->timestamp_ns == load_relaxed(&pinger->issued_ns));
}

static void record(struct pinger *pinger, uint64_t index, uint64_t service_ns, uint64_t now)
{
    const struct ping_step *config = &pinger->config;
    uint64_t round_trip_ns = service_ns;
    if (config->pacer.rate_hz) {
        round_trip_ns = now - pacer_due_ns(&config->pacer, config->warmup + index);
        histogram_record(&pinger->outcome.service, service_ns);
    }
    histogram_record(&pinger->outcome.round_trip, round_trip_ns);
    timeline_record(&pinger->outcome.timeline, index, round_trip_ns, now);
    if (config->deadline_ns) {
        bool met = round_trip_ns <= config->deadline_ns;
        deadline_tracker_record(&pinger->outcome.deadline, index, met);
        if (met)
            timeline_record_met(&pinger->outcome.timeline, index);
    }
    if (config->samples)
        sample_file_add(config->samples, config->size, config->first_number + index, round_trip_ns);
}

/* Returns how many of the pings from `start` to before `end` had not been counted. */
static uint64_t extend_overlap(struct overlap *range, uint64_t start, uint64_t end)
{
    if (start > range->end)
        *range = (struct overlap){range->end, start, start};
    uint64_t counted = range->end - range->start;
    range->start = MAX(MIN(range->start, start), range->previous_end);
    range->end = MAX(range->end, end);
    return range->end - range->start - counted;
}

/* The echo's ping had timed out but was only slow. So every ping sent since then was in flight together with it. */
static void on_late_echo(struct pinger *pinger, uint64_t sequence)
{
    struct step_outcome *outcome = &pinger->outcome;
    uint64_t warmup = pinger->config.warmup, sent = outcome->warmup_sent + outcome->sent;
    bool timed = sequence_phase(sequence) == PHASE_TIMED;
    uint64_t next = sequence_index(sequence) + (timed ? warmup : 0) + 1;
    outcome->late += timed;
    outcome->overlapped += extend_overlap(&pinger->overlap, MAX(next, warmup), sent);
    ping_timeout_on_late_echo(&pinger->ping_timeout);
}

static void on_echo(struct pinger *pinger, const struct sample *echo, size_t size, bool intact, uint64_t now)
{
    struct step_outcome *outcome = &pinger->outcome;
    bool timed = sequence_phase(echo->sequence) == PHASE_TIMED;
    bool awaited = pinger->state == PINGER_AWAITING && echo->sequence == pinger->sequence;
    if (!intact || !is_plausible(pinger, echo, size, awaited, now)) {
        fail(&pinger->failure, "an echo differs from its ping in %s\n  the echoer must send each sample back unchanged",
             intact ? "size, sequence number or timestamp" : "its payload");
        hand_to_main(pinger, PINGER_DONE);
        return;
    }
    if (!sequence_tracker_record(timed ? &outcome->timed : &outcome->warmup, sequence_index(echo->sequence)))
        return;
    /* A late echo is timed from its own ping. Leaving it out would cut the slowest samples from the tail. */
    store_relaxed(&pinger->last_echo_ns, now);
    ping_timeout_on_echo(&pinger->ping_timeout, now - echo->timestamp_ns);
    if (timed)
        record(pinger, sequence_index(echo->sequence), now - echo->timestamp_ns, now);
    if (awaited)
        send_next(pinger);
    else if (!pinger->config.pacer.rate_hz)
        on_late_echo(pinger, echo->sequence);
}

void pinger_on_sample(void *context, const struct sample *sample, size_t size)
{
    struct pinger *pinger = context;
    bool intact = spec_is_intact(&pinger->session->spec, sample, size);
    uint64_t now = clock_now_ns();
    if (sequence_phase(sample->sequence) == PHASE_FENCE) {
        session_on_fence(pinger->session, 0, sample);
        return;
    }
    if (sequence_phase(sample->sequence) == PHASE_END)
        return;
    pthread_mutex_lock(&pinger->lock);
    if (pinger->state != PINGER_IDLE && sequence_in_step(sample->sequence, pinger->step))
        on_echo(pinger, sample, size, intact, now);
    else if (pinger->state != PINGER_IDLE)
        pinger->outcome.late++;
    pthread_mutex_unlock(&pinger->lock);
}

bool pinger_fail_silent(const struct pinger *pinger, bool blocked, struct error *error)
{
    const struct session *session = pinger->session;
    struct label size = size_label(pinger->config.size), timeout = duration_label(session->spec.timeout_ns);
    if (blocked)
        fail(error, "a %s sample could not be sent for %s: a subscriber has stopped receiving", size.text,
             timeout.text);
    else
        fail(error, "no echo of a %s sample came from subscriber %u for %s", size.text, session->spec.config.echoer,
             timeout.text);
    session_hint_blocked_path(session, pinger->config.size, error);
    return false;
}

/* On the main thread, under the lock: retries a blocked send, and handles timeouts. Returns how long after the current
 * ping was sent to check again. */
static uint64_t handle_overdue_ping(struct pinger *pinger)
{
    const struct link_spec *spec = &pinger->session->spec;
    uint64_t now = clock_now_ns(), issued_ns = load_relaxed(&pinger->issued_ns);
    /* While late echoes still come, the current ping is queued behind them. */
    uint64_t waiting_since_ns = MAX(issued_ns, pinger->last_echo_ns);
    if (pinger->state != PINGER_DONE && now >= pinger->last_echo_ns + spec->timeout_ns) {
        pinger_fail_silent(pinger, pinger->state == PINGER_BLOCKED, &pinger->failure);
        pinger->state = PINGER_DONE;
    } else if (pinger->state == PINGER_BLOCKED) {
        transmit(pinger);
    } else if (pinger->state == PINGER_AWAITING && pinger->may_lose &&
               now >= waiting_since_ns + ping_timeout_ns(&pinger->ping_timeout)) {
        ping_timeout_on_miss(&pinger->ping_timeout);
        send_next(pinger);
        waiting_since_ns = issued_ns;
    }
    pinger->needs_main = pinger->state == PINGER_BLOCKED || pinger->ping_timeout.lossy_for > 0;
    uint64_t in_flight_ns = now - MIN(now, load_relaxed(&pinger->issued_ns));
    if (pinger->state == PINGER_BLOCKED)
        return in_flight_ns + RETRY_NS;
    if (!pinger->may_lose)
        return in_flight_ns + PING_TIMEOUT_LOSSLESS_NS;
    return waiting_since_ns - issued_ns + ping_timeout_ns(&pinger->ping_timeout);
}

static void supervise(struct pinger *pinger, void (*progress)(void *, uint64_t), void *context, struct error *error)
{
    uint64_t deadline_ns = load_relaxed(&pinger->issued_ns) + PING_TIMEOUT_LOSSLESS_NS;
    for (bool done = false; !done && roster_poll(&pinger->session->roster, deadline_ns, error);) {
        uint64_t allowed_ns = PING_TIMEOUT_LOSSLESS_NS;
        if (pinger->needs_main || clock_now_ns() >= load_relaxed(&pinger->issued_ns) + allowed_ns) {
            pthread_mutex_lock(&pinger->lock);
            allowed_ns = handle_overdue_ping(pinger);
            done = pinger->state == PINGER_DONE;
            pthread_mutex_unlock(&pinger->lock);
        }
        deadline_ns = load_relaxed(&pinger->issued_ns) + allowed_ns;
        progress(context, load_relaxed(&pinger->issued));
    }
}

static void set_state(struct pinger *pinger, enum pinger_state state, struct error *error)
{
    pthread_mutex_lock(&pinger->lock);
    pinger->state = state;
    if (error_is_set(&pinger->failure))
        fail(error, "%s", pinger->failure.text);
    pthread_mutex_unlock(&pinger->lock);
}

/* TCP retransmits, and a shared-memory queue cannot overflow with one ping in it. But a LIFESPAN can expire on any
 * path. */
static bool may_lose(const struct session *session)
{
    const struct link_config *link = &session->spec.config;
    unsigned traits = session_link(session)->transport->traits;
    int64_t lifespan = link->qos.writer.lifespan;
    bool expires = (traits & TAKES_QOS) && lifespan > 0 && lifespan != QOS_INFINITE;
    return expires || (!link->reliable && !(traits & (NEVER_DROPS | USES_TCP | SHARES_MEMORY)));
}

void pinger_begin(struct pinger *pinger, const struct ping_step *config)
{
    pthread_mutex_lock(&pinger->lock);
    memset(&pinger->outcome, 0, sizeof pinger->outcome);
    pinger->config = *config;
    pinger->step = pinger->session->step;
    pinger->state = PINGER_DONE;
    pinger->issued = 0;
    pinger->ends_ns = NEVER;
    timeline_start(&pinger->outcome.timeline, config->timed, config->duration_ns);
    pinger->overlap = (struct overlap){0};
    pinger->may_lose = may_lose(pinger->session);
    pinger->needs_main = pinger->ping_timeout.lossy_for > 0;
    pinger->last_echo_ns = clock_now_ns();
    ping_timeout_restart(&pinger->ping_timeout);
    pthread_mutex_unlock(&pinger->lock);
}

bool pinger_end(struct pinger *pinger, struct error *error)
{
    set_state(pinger, PINGER_DONE, error); /* it sends no more, and still counts what is on its way */
    session_finish_step(pinger->session, pinger->outcome.warmup_sent, pinger->outcome.sent, error);
    set_state(pinger, PINGER_IDLE, error);
    return !error_is_set(error);
}

bool pinger_run(struct pinger *pinger, const struct ping_step *config, void (*progress)(void *, uint64_t),
                void *context, struct error *error)
{
    pinger_begin(pinger, config);
    pthread_mutex_lock(&pinger->lock);
    send_next(pinger);
    pthread_mutex_unlock(&pinger->lock);
    supervise(pinger, progress, context, error);
    return pinger_end(pinger, error);
}
