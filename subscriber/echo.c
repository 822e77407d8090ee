#include "subscriber/echo.h"

#include "base/clock.h"
#include "base/pacer.h"
#include "base/wake.h"
#include "results/histogram_codec.h"

void echo_init(struct echo *echo, const struct link_spec *spec)
{
    echo->spec = spec;
    pthread_mutex_init(&echo->lock, NULL);
}

/* False if it must be tried again. */
static bool send_reply(struct echo *echo, const struct reply *reply)
{
    enum send_result result = link_send(echo->link, reply->sequence, reply->timestamp_ns, reply->size);
    if (result == SEND_OK)
        echo->counts.echoed += sequence_phase(reply->sequence) == PHASE_TIMED;
    if (result == SEND_FAILED) {
        fail(&echo->failure, "%s", echo->link->failure.text);
        wake_main();
    }
    return result != SEND_WOULD_BLOCK;
}

static void reply_to(struct echo *echo, const struct sample *sample, size_t size)
{
    struct reply reply = {sample->sequence, sample->timestamp_ns, size};
    uint64_t waiting = echo->queued - echo->dequeued;
    if ((waiting == 0 && send_reply(echo, &reply)) || waiting == ECHO_BACKLOG)
        return;
    echo->backlog[echo->queued++ % ECHO_BACKLOG] = reply;
    if (waiting == 0)
        wake_main();
}

static void time_one_way(struct echo *echo, const struct sample *sample, uint64_t now)
{
    const ddsweep_Step *step = &echo->step;
    uint64_t start_ns = sample->timestamp_ns;
    if (start_ns > now)
        return; /* another clock */
    if (step->rate) {
        histogram_record(&echo->counts.one_way_service, now - start_ns);
        start_ns =
            pacer_due_ns(&(struct pacer){step->start_ns, step->rate}, step->warmup + sequence_index(sample->sequence));
    }
    histogram_record(&echo->counts.one_way, now - start_ns);
}

static void count(struct echo *echo, const struct sample *sample, uint64_t now)
{
    struct step_counts *counts = &echo->counts;
    enum phase phase = sequence_phase(sample->sequence);
    if (phase == PHASE_TIMED) {
        if (ledger_record(&counts->timed, sequence_index(sample->sequence)))
            time_one_way(echo, sample, now);
    } else if (phase == PHASE_WARMUP) {
        ledger_record(&counts->warmup, sequence_index(sample->sequence));
    } else if (!counts->fenced) {
        counts->fenced = true;
        wake_main();
    }
}

void echo_on_sample(void *context, const struct sample *sample, size_t size)
{
    struct echo *echo = context;
    bool intact = spec_is_intact(echo->spec, sample, size);
    uint64_t now = clock_now_ns();
    pthread_mutex_lock(&echo->lock);
    if (sequence_in_step(sample->sequence, echo->step.number)) {
        /* The reply goes first, so that the counting is done while it travels. */
        if (echo->link && size <= echo->spec->plan.max_size)
            reply_to(echo, sample, size);
        count(echo, sample, now);
        echo->counts.damaged += !intact;
    } else {
        echo->counts.late += sequence_phase(sample->sequence) == PHASE_TIMED;
    }
    pthread_mutex_unlock(&echo->lock);
}

void echo_reply_on(struct echo *echo, struct link *link)
{
    pthread_mutex_lock(&echo->lock);
    echo->link = link;
    echo->dequeued = echo->queued;
    pthread_mutex_unlock(&echo->lock);
}

void echo_start_step(struct echo *echo, const ddsweep_Step *step)
{
    pthread_mutex_lock(&echo->lock);
    echo->step = *step;
    memset(&echo->counts, 0, sizeof echo->counts);
    pthread_mutex_unlock(&echo->lock);
}

bool echo_retry(struct echo *echo, bool *remaining, struct error *error)
{
    pthread_mutex_lock(&echo->lock);
    while (echo->dequeued < echo->queued && send_reply(echo, &echo->backlog[echo->dequeued % ECHO_BACKLOG]))
        echo->dequeued++;
    *remaining = echo->dequeued < echo->queued;
    bool sound = !error_is_set(&echo->failure) || fail(error, "%s", echo->failure.text);
    pthread_mutex_unlock(&echo->lock);
    return sound;
}

bool echo_tally(struct echo *echo, ddsweep_Tally *tally)
{
    pthread_mutex_lock(&echo->lock);
    const struct step_counts *counts = &echo->counts;
    *tally = (ddsweep_Tally){.received = counts->timed.received,
                             .duplicates = counts->timed.duplicates,
                             .reordered = counts->timed.reordered,
                             .late = counts->late + counts->timed.expired,
                             .warmup_received = counts->warmup.received,
                             .echoed = counts->echoed,
                             .damaged = counts->damaged};
    bool final = counts->fenced && echo->dequeued == echo->queued;
    if (final) {
        tally->one_way = histogram_export(&counts->one_way);
        tally->one_way_service = echo->step.rate ? histogram_export(&counts->one_way_service) : NULL;
    }
    if (final && echo->link)
        tally->evidence = echo->link->transport->evidence(echo->link);
    pthread_mutex_unlock(&echo->lock);
    return final;
}
