#include "subscriber/echo.h"

#include "base/wake.h"

void echo_init(struct echo *echo)
{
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

static void count(struct step_counts *counts, uint64_t sequence)
{
    enum phase phase = sequence_phase(sequence);
    if (phase != PHASE_FENCE) {
        ledger_record(phase == PHASE_TIMED ? &counts->timed : &counts->warmup, sequence_index(sequence));
    } else if (!counts->fenced) {
        counts->fenced = true;
        wake_main();
    }
}

void echo_on_sample(void *context, const struct sample *sample, size_t size)
{
    struct echo *echo = context;
    pthread_mutex_lock(&echo->lock);
    if (sequence_in_step(sample->sequence, echo->step)) {
        /* The reply goes first, so that the counting is done while it travels. */
        if (echo->link && size <= echo->link->spec->plan.max_size)
            reply_to(echo, sample, size);
        count(&echo->counts, sample->sequence);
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

void echo_start_step(struct echo *echo, uint32_t step)
{
    pthread_mutex_lock(&echo->lock);
    echo->step = step;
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
                             .echoed = counts->echoed};
    bool final = counts->fenced && echo->dequeued == echo->queued;
    if (final && echo->link)
        tally->evidence = echo->link->transport->evidence(echo->link);
    pthread_mutex_unlock(&echo->lock);
    return final;
}
