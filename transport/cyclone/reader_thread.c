#include "transport/cyclone/reader_thread.h"

#include "base/os/cpu.h"
#include "transport/cyclone/domain.h"

/* One sample from each reader in turn, as an executor does. Returns whether there was any. */
static bool take_round(struct reader_thread *thread)
{
    bool took = false;
    for (size_t i = 0; i < thread->endpoints->reader_count; i++)
        took |= thread->take(thread->link, thread->endpoints->readers[i]);
    return took;
}

static void *wait_and_take(void *argument)
{
    struct reader_thread *thread = argument;
    while (!thread->stopping && dds_waitset_wait(thread->waitset, NULL, 0, DDS_INFINITY) >= 0)
        take_round(thread);
    return NULL;
}

/* It yields when there is nothing, because Cyclone's receive thread may need this core to bring the next sample. */
static void *poll_and_take(void *argument)
{
    struct reader_thread *thread = argument;
    cpu_give_way(true);
    while (!thread->stopping)
        if (!take_round(thread))
            sched_yield();
    return NULL;
}

/* A read condition holds for as long as its reader has a sample. The waitset is attached to itself so that
 * reader_thread_stop can trigger it. */
static bool make_waitset(struct reader_thread *thread, dds_entity_t participant, struct error *error)
{
    thread->waitset = dds_create_waitset(participant);
    dds_return_t result = dds_waitset_attach(thread->waitset, thread->waitset, 0);
    for (size_t i = 0; result >= 0 && i < thread->endpoints->reader_count; i++) {
        dds_entity_t has_sample = dds_create_readcondition(thread->endpoints->readers[i], DDS_ANY_STATE);
        result = dds_waitset_attach(thread->waitset, has_sample, 0);
    }
    return domain_check(result, "make a waitset", error);
}

bool reader_thread_start(struct reader_thread *thread, struct link *link, dds_entity_t participant,
                         const struct dds_endpoints *endpoints, take_function *take, struct error *error)
{
    bool waits = link->spec->middleware.receive == RECEIVE_WAITSET;
    thread->link = link;
    thread->endpoints = endpoints;
    thread->take = take;
    if (waits && !make_waitset(thread, participant, error))
        return false;
    thread->id = thread_start("take", waits ? wait_and_take : poll_and_take, thread);
    thread->started = true;
    return true;
}

void reader_thread_stop(struct reader_thread *thread)
{
    thread->stopping = true;
    if (thread->waitset > 0)
        dds_waitset_set_trigger(thread->waitset, true);
    if (thread->started)
        pthread_join(thread->id, NULL);
    if (thread->waitset > 0)
        dds_delete(thread->waitset);
}
