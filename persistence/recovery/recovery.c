#include "persistence/recovery/recovery.h"

#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "persistence/recovery/reorder_buffer.h"
#include "persistence/recovery/store_client.h"

#include <sys/param.h>

#define ACKNOWLEDGE_EVERY_NS (2 * MILLISECOND)

struct recovery {
    ddsweep_Persist persist;
    const struct link_spec *spec;
    struct sink *sink;
    pthread_t thread;
    atomic_bool stopping;
    /* The thread's. */
    struct store_client clients[MAX_STORES];
    uint8_t *fetched;

    pthread_mutex_t lock; /* guards the rest; contended only while something is being recovered */
    bool joining;         /* it joined late, and has not yet had ORDER_STEP */
    ddsweep_Step step;
    struct reorder_buffer reorder_buffers[MAX_STORES];
};

static void on_messages(struct recovery *recovery, const struct sample *sample, size_t size)
{
    const ddsweep_Flow *flow = &recovery->step.forward;
    uint64_t index = sequence_index(sample->sequence);
    struct reorder_buffer *buffer = &recovery->reorder_buffers[flow_topic(flow, recovery->persist.topics, index)];
    uint64_t position = (sequence_phase(sample->sequence) == PHASE_TIMED ? buffer->timed_from : buffer->first) +
                        flow_number_in_topic(flow, recovery->persist.topics, index);
    reorder_buffer_take_live(
        buffer, &(struct record){RECORD_SAMPLE, 0, (uint32_t)size, position, position + size / flow->size}, sample);
}

/* The end-of-step mark and the fence must not overtake messages that are being recovered. A fence that comes too early
 * is dropped, since the publisher repeats it. */
static bool may_pass(struct recovery *recovery, enum phase phase)
{
    bool passes = true;
    for (struct reorder_buffer *buffer = recovery->reorder_buffers;
         buffer < recovery->reorder_buffers + recovery->persist.topics; buffer++) {
        if (phase == PHASE_FENCE)
            reorder_buffer_take_fence(buffer);
        passes &= phase == PHASE_FENCE ? reorder_buffer_is_done(buffer) : !buffer->behind;
    }
    return passes;
}

static void on_sample(void *context, const struct sample *sample, size_t size)
{
    struct recovery *recovery = context;
    enum phase phase = sequence_phase(sample->sequence);
    pthread_mutex_lock(&recovery->lock);
    bool of_persisted_step = flow_exists(&recovery->step.forward) &&
                             sequence_in_step(sample->sequence, recovery->step.number) &&
                             size <= recovery->persist.max_size;
    if (of_persisted_step && (phase == PHASE_WARMUP || phase == PHASE_TIMED))
        on_messages(recovery, sample, size);
    else if (of_persisted_step ? may_pass(recovery, phase) : !recovery->joining)
        sink_on_sample(recovery->sink, sample, size);
    pthread_mutex_unlock(&recovery->lock);
}

static void resume(struct recovery *recovery, struct reorder_buffer *buffer, const struct store_client *group)
{
    const struct record *furthest = NULL;
    for (const struct store_client *client = group; client < group + recovery->persist.group; client++)
        if (client->socket >= 0 && (!furthest || client->cursor.position > furthest->position))
            furthest = &client->cursor;
    pthread_mutex_lock(&recovery->lock);
    if (furthest && buffer->resuming)
        reorder_buffer_resume(buffer, furthest->position, furthest->end);
    pthread_mutex_unlock(&recovery->lock);
}

/* Returns where the store's records start, or UINT64_MAX if it has none yet. */
static uint64_t fetch(struct recovery *recovery, struct reorder_buffer *buffer, struct store_client *client,
                      uint64_t next, bool skips)
{
    size_t length = store_client_fetch(client, &recovery->persist, next, recovery->fetched);
    if (length == 0)
        return UINT64_MAX;
    pthread_mutex_lock(&recovery->lock);
    if (buffer->next == next)
        reorder_buffer_take_stored(buffer, recovery->fetched, length, skips);
    pthread_mutex_unlock(&recovery->lock);
    return record_at(recovery->fetched, 0)->position;
}

/* Fetches what is missing, and returns whether that made progress. Messages count as unavailable only when every
 * connected store has dropped them. */
static bool recover(struct recovery *recovery, struct reorder_buffer *buffer, struct store_client *group)
{
    uint64_t next = buffer->next, nearest = UINT64_MAX;
    struct store_client *best = NULL;
    bool may_come = false;
    if (next == 0) {
        resume(recovery, buffer, group);
        return buffer->next != 0;
    }
    for (struct store_client *client = group; client < group + recovery->persist.group; client++) {
        uint64_t first = client->socket < 0 ? UINT64_MAX : fetch(recovery, buffer, client, next, false);
        if (buffer->next != next)
            return true;
        may_come |= first == UINT64_MAX && client->socket >= 0;
        if (first < nearest)
            best = client;
        nearest = MIN(nearest, first);
    }
    if (best && !may_come)
        fetch(recovery, buffer, best, next, true);
    return buffer->next != next;
}

static void *run(void *argument)
{
    struct recovery *recovery = argument;
    const ddsweep_Persist *persist = &recovery->persist;
    while (!recovery->stopping) {
        for (uint32_t i = 0; i < persist_store_count(persist) && !recovery->stopping; i++) {
            const struct reorder_buffer *buffer = &recovery->reorder_buffers[i / persist->group];
            if (!store_client_connect(&recovery->clients[i], recovery->spec->run_id, recovery->spec->self.cookie))
                continue;
            uint64_t next = buffer->next;
            store_client_acknowledge(&recovery->clients[i], next, buffer->lost);
        }
        bool busy = false;
        for (size_t topic = 0; topic < persist->topics && !recovery->stopping; topic++)
            if (recovery->reorder_buffers[topic].behind)
                busy |=
                    recover(recovery, &recovery->reorder_buffers[topic], &recovery->clients[topic * persist->group]);
        if (!busy)
            clock_sleep_ns(ACKNOWLEDGE_EVERY_NS);
    }
    return NULL;
}

struct recovery *recovery_start(const ddsweep_Persist *persist, struct link_spec *spec)
{
    struct recovery *recovery = allocate(sizeof *recovery);
    recovery->persist = *persist;
    recovery->spec = spec;
    recovery->sink = spec->context;
    recovery->joining = persist->joins_late;
    recovery->fetched = allocate(persist_chunk_bytes(persist));
    for (uint32_t i = 0; i < MAX_STORES; i++) {
        recovery->clients[i] = (struct store_client){store_address(&persist->stores[i], spec->network), -1};
        recovery->reorder_buffers[i].sink = recovery->sink;
        recovery->reorder_buffers[i].topic = i;
    }
    spec->handler = on_sample;
    spec->context = recovery;
    spec->may_restart = true;
    pthread_mutex_init(&recovery->lock, NULL);
    recovery->thread = thread_start("recovery", run, recovery);
    return recovery;
}

void recovery_stop(struct recovery *recovery)
{
    if (recovery && !atomic_exchange(&recovery->stopping, true))
        pthread_join(recovery->thread, NULL);
}

void recovery_free(struct recovery *recovery)
{
    if (!recovery)
        return;
    for (size_t i = 0; i < MAX_STORES; i++) {
        store_client_disconnect(&recovery->clients[i]);
        free(recovery->reorder_buffers[i].queue);
    }
    free(recovery->fetched);
    free(recovery);
}

void recovery_start_step(struct recovery *recovery, const ddsweep_Step *step)
{
    const ddsweep_Flow *flow = &step->forward;
    uint32_t topics = recovery->persist.topics;
    pthread_mutex_lock(&recovery->lock);
    recovery->step = *step;
    for (uint32_t topic = 0; flow_exists(flow) && topic < topics; topic++)
        reorder_buffer_start_step(&recovery->reorder_buffers[topic], step->number,
                                  flow_count_in_topic(flow, topics, topic, flow->warmup), recovery->joining);
    recovery->joining = false;
    pthread_mutex_unlock(&recovery->lock);
}

void recovery_finish_step(struct recovery *recovery, const ddsweep_Finish *finish)
{
    const ddsweep_Flow *flow = &recovery->step.forward;
    uint32_t topics = recovery->persist.topics;
    pthread_mutex_lock(&recovery->lock);
    for (uint32_t topic = 0; flow_exists(flow) && topic < topics; topic++)
        reorder_buffer_finish_step(&recovery->reorder_buffers[topic],
                                   flow_count_in_topic(flow, topics, topic, finish->warmup) +
                                       flow_count_in_topic(flow, topics, topic, finish->timed));
    pthread_mutex_unlock(&recovery->lock);
}

ddsweep_Recovery recovery_read(struct recovery *recovery)
{
    ddsweep_Recovery total = {0};
    pthread_mutex_lock(&recovery->lock);
    for (const struct reorder_buffer *buffer = recovery->reorder_buffers;
         buffer < recovery->reorder_buffers + recovery->persist.topics; buffer++) {
        total.resumed_after += buffer->counts.resumed_after;
        total.recovered += buffer->counts.recovered;
        total.unavailable += buffer->counts.unavailable;
        total.duration_ns = MAX(total.duration_ns, buffer->counts.duration_ns);
    }
    pthread_mutex_unlock(&recovery->lock);
    return total;
}
