#include "stream/source.h"

#include "base/clock.h"
#include "base/cpu.h"
#include "base/wake.h"

#include <sys/param.h>

/* A sleep ends late, and that would be charged to the transport. So the last stretch is spent awake. */
#define AWAKE_NS (200 * MICROSECOND)

static uint64_t wait_until(const struct source *source, uint64_t due_ns)
{
    uint64_t now;
    while ((now = clock_now_ns()) < due_ns && !source->stopping) {
        if (due_ns - now > AWAKE_NS)
            clock_sleep_ns(MIN(due_ns - now - AWAKE_NS, 100 * MILLISECOND));
        else
            sched_yield(); /* the receive thread may share this core */
    }
    return now;
}

/* A retry keeps the first timestamp. False if the message was not sent. */
static bool send_one(struct source *source, uint64_t position, uint64_t now)
{
    const struct source_plan *plan = &source->plan;
    uint64_t sequence = sequence_at(plan->step, plan->warmup, position);
    enum send_result result = link_send(source->link, sequence, now, plan->size);
    source->would_block += result == SEND_WOULD_BLOCK && position >= plan->warmup;
    while (result == SEND_WOULD_BLOCK && !plan->skips_when_full) {
        if (source->stopping)
            return false;
        clock_sleep_ns(20 * MICROSECOND);
        result = link_send(source->link, sequence, now, plan->size);
    }
    return result != SEND_FAILED || fail(&source->failure, "%s", source->link->failure.text);
}

static void *run(void *argument)
{
    struct source *source = argument;
    cpu_give_way(true);
    for (uint64_t position = 0; position < source->plan.warmup + source->plan.count; position++) {
        uint64_t now = wait_until(source, pacer_due_ns(&source->plan.pacer, position));
        if (source->stopping || !send_one(source, position, now))
            break;
        atomic_store_explicit(&source->sent, position + 1, memory_order_relaxed);
    }
    source->done = true;
    wake_main();
    return NULL;
}

void source_start(struct source *source, struct link *link, const struct source_plan *plan)
{
    *source = (struct source){.link = link, .plan = *plan};
    source->thread = thread_start("send", run, source);
}

bool source_stop(struct source *source, struct error *error)
{
    source->stopping = true;
    pthread_join(source->thread, NULL);
    return !error_is_set(&source->failure) || fail(error, "%s", source->failure.text);
}
