#include "persistence/quorum/quorum.h"

#include "base/os/clock.h"
#include "base/os/cpu.h"

#include <sys/param.h>

/* Each write to the stores wakes two threads, but a message that waits for the write becomes stable later. So a busy
 * sender batches: it reads the clock every LOOK_BYTES, and writes after PUSH_AFTER_NS or once it holds PUSH_BYTES. */
#define PUSH_AFTER_NS (400 * MICROSECOND)
enum {
    LOOK_BYTES = 128 << 10,
    PUSH_BYTES = 4 * LOOK_BYTES,
    SLACK_BYTES = 8 << 20, /* how far a store may trail the majority, at least, before it is cut off */
};

struct quorum {
    struct replicator replicator;
    struct flight flights[MAX_STORES];
    uint32_t topics, group, majority;
    uint64_t flight_size;
    size_t most_behind;
    ddsweep_Flow flow;
    /* The sender's. */
    size_t unpushed;
    uint64_t pushed_ns;
    bool waiting;
    atomic_uint_fast64_t out_of_flight;

    pthread_t thread;
    atomic_bool closing;
    _Alignas(CACHE_LINE) pthread_mutex_t lock; /* guards the rest; the sender takes it only to write to the sockets */
    struct replica replicas[MAX_STORES];
    uint64_t pushed[MAX_STORES];   /* by topic: the offset up to which the sender has flushed */
    uint64_t moved_ns[MAX_STORES]; /* by topic: when a message last became stable, or none was in flight */
    uint64_t last_stable_ns;
    struct stable_times times;
};

/* The most that the sender can add to a ring between two checks for a store that has fallen behind. */
static size_t margin_bytes(size_t max_size)
{
    return PUSH_BYTES + 2 * record_length(max_size);
}

size_t quorum_ring_bytes(uint64_t flight_size, uint32_t message_size, uint32_t pack)
{
    return flight_size * record_length(message_size) + SLACK_BYTES + margin_bytes((size_t)message_size * pack);
}

/* The highest position that a majority has reached. */
static uint64_t agreed_position(const struct quorum *quorum, uint32_t topic)
{
    const struct replica *group = &quorum->replicas[(size_t)topic * quorum->group];
    uint64_t agreed = 0;
    for (uint32_t i = 0; i < quorum->group; i++) {
        uint32_t holders = 0;
        for (uint32_t other = 0; other < quorum->group; other++)
            holders += group[other].held >= group[i].held;
        if (holders >= quorum->majority)
            agreed = MAX(agreed, group[i].held);
    }
    return agreed;
}

static void retire(struct quorum *quorum)
{
    uint64_t now = clock_now_ns();
    for (uint32_t topic = 0; topic < quorum->topics; topic++) {
        struct flight *flight = &quorum->flights[topic];
        bool moved = flight_retire(flight, agreed_position(quorum, topic), &quorum->flow, now, &quorum->times);
        if (moved)
            quorum->last_stable_ns = now;
        if (moved || flight->stable == flight->sent)
            quorum->moved_ns[topic] = now;
    }
}

/* A store acknowledges each time it reads, so an acknowledgement also shows that a full socket has room again. */
static void *listen_to_stores(void *argument)
{
    struct quorum *quorum = argument;
    size_t count = (size_t)quorum->topics * quorum->group;
    struct pollfd watched[MAX_STORES] = {{0}};
    while (!quorum->closing) {
        pthread_mutex_lock(&quorum->lock);
        for (size_t i = 0; i < count; i++)
            if (watched[i].revents)
                replica_on_ready(&quorum->replicas[i]);
        retire(quorum);
        uint64_t now = clock_now_ns();
        for (size_t i = 0; i < count; i++) {
            if (quorum->replicas[i].offset < quorum->pushed[i / quorum->group])
                replica_push(&quorum->replicas[i], quorum->most_behind);
            watched[i] = replica_pollfd(&quorum->replicas[i], now);
        }
        pthread_mutex_unlock(&quorum->lock);
        poll(watched, count, 20);
    }
    return NULL;
}

struct quorum *quorum_open(const ddsweep_Persist *persist, uint64_t run_id, uint64_t flight_size, uint32_t pack,
                           struct error *error)
{
    struct quorum *quorum = allocate(sizeof *quorum);
    size_t capacity = quorum_ring_bytes(flight_size, persist->max_size / pack, pack);
    quorum->topics = persist->topics;
    quorum->group = persist->group;
    quorum->majority = persist_majority(persist);
    quorum->flight_size = flight_size;
    quorum->most_behind = capacity - margin_bytes(persist->max_size);
    for (uint32_t i = 0; i < persist_store_count(persist); i++)
        quorum->replicas[i] = (struct replica){&quorum->flights[i / persist->group], .run_id = run_id};
    bool open = true;
    for (uint32_t topic = 0; open && topic < quorum->topics; topic++)
        open = flight_open(&quorum->flights[topic], capacity, error);
    pthread_mutex_init(&quorum->lock, NULL);
    quorum->thread = thread_start("stability", listen_to_stores, quorum);
    if (!open)
        quorum_close(quorum);
    return open ? quorum : NULL;
}

void quorum_close(struct quorum *quorum)
{
    quorum->closing = true;
    pthread_join(quorum->thread, NULL);
    for (size_t i = 0; i < MAX_STORES; i++) {
        replica_disconnect(&quorum->replicas[i]);
        flight_close(&quorum->flights[i]);
    }
    free(quorum);
}

void quorum_locate(struct quorum *quorum, uint32_t store, const union address *address)
{
    pthread_mutex_lock(&quorum->lock);
    quorum->replicas[store].address = *address;
    pthread_mutex_unlock(&quorum->lock);
}

void quorum_start_step(struct quorum *quorum, const ddsweep_Step *step)
{
    const ddsweep_Flow *flow = &step->forward;
    pthread_mutex_lock(&quorum->lock);
    quorum->flow = *flow;
    quorum->out_of_flight = quorum->last_stable_ns = 0;
    quorum->waiting = false;
    memset(&quorum->times, 0, sizeof quorum->times);
    for (uint32_t topic = 0; topic < quorum->topics; topic++) {
        struct flight *flight = &quorum->flights[topic];
        flight->sent = flight->stable = position_of_step(step->number);
        flight->timed_from = flight->sent + flow_count_in_topic(flow, quorum->topics, topic, flow->warmup);
        flight->deepest = 0;
    }
    for (size_t i = 0; i < MAX_STORES; i++)
        quorum->replicas[i].counts = (struct replica_counts){0};
    pthread_mutex_unlock(&quorum->lock);
}

struct quorum_reading quorum_read(struct quorum *quorum)
{
    pthread_mutex_lock(&quorum->lock);
    uint64_t now = clock_now_ns();
    struct quorum_reading reading = {.last_stable_ns = quorum->last_stable_ns,
                                     .out_of_flight = quorum->out_of_flight,
                                     .all_stable = true,
                                     .all_held = true};
    for (uint32_t topic = 0; topic < quorum->topics; topic++) {
        const struct flight *flight = &quorum->flights[topic];
        uint64_t sent = flight->sent, stable = flight->stable;
        reading.stable += stable - MIN(stable, flight->timed_from);
        reading.all_stable &= stable == sent;
        reading.stalled_ns[topic] = stable == sent ? 0 : now - quorum->moved_ns[topic];
        for (uint32_t i = topic * quorum->group; i < (topic + 1) * quorum->group; i++) {
            const struct replica *replica = &quorum->replicas[i];
            reading.up[i] = replica->state == REPLICA_UP;
            reading.keeps_up[i] = reading.up[i] && (replica->held > stable || replica->held == sent);
            reading.all_held &= !reading.up[i] || replica->held == sent;
            reading.stores[i] = replica->counts;
        }
    }
    pthread_mutex_unlock(&quorum->lock);
    return reading;
}

uint64_t quorum_read_times(struct quorum *quorum, struct stable_times *times)
{
    uint64_t deepest = 0;
    pthread_mutex_lock(&quorum->lock);
    *times = quorum->times;
    for (uint32_t topic = 0; topic < quorum->topics; topic++)
        deepest = MAX(deepest, quorum->flights[topic].deepest);
    pthread_mutex_unlock(&quorum->lock);
    return deepest;
}

static void flush(struct replicator *replicator)
{
    struct quorum *quorum = (struct quorum *)replicator;
    if (quorum->unpushed == 0)
        return;
    quorum->unpushed = 0;
    quorum->pushed_ns = clock_now_ns();
    pthread_mutex_lock(&quorum->lock);
    for (uint32_t i = 0; i < quorum->topics * quorum->group; i++) {
        quorum->pushed[i / quorum->group] = quorum->replicas[i].flight->head;
        replica_push(&quorum->replicas[i], quorum->most_behind);
    }
    pthread_mutex_unlock(&quorum->lock);
}

static bool has_room(struct replicator *replicator, uint32_t topic, uint64_t count)
{
    struct quorum *quorum = (struct quorum *)replicator;
    const struct flight *flight = &quorum->flights[topic];
    uint64_t sent = flight->sent;
    bool fits = sent + count - flight->stable <= quorum->flight_size;
    if (!fits && !quorum->waiting && sent >= flight->timed_from)
        quorum->out_of_flight += count;
    quorum->waiting = !fits;
    return fits;
}

static void copy(struct replicator *replicator, uint32_t topic, const struct sample *sample, uint64_t count,
                 bool stamped)
{
    struct quorum *quorum = (struct quorum *)replicator;
    struct flight *flight = &quorum->flights[topic];
    struct record *record = flight_record(flight, flight->head);
    uint64_t sent = flight->sent;
    size_t size = count * quorum->flow.size;
    *record = (struct record){RECORD_SAMPLE, stamped, (uint32_t)size, sent, sent + count};
    memset((uint8_t *)record + record_length(size) - 8, 0, 8);
    memcpy(record + 1, sample, size);
}

static void commit(struct replicator *replicator, uint32_t topic)
{
    struct quorum *quorum = (struct quorum *)replicator;
    struct flight *flight = &quorum->flights[topic];
    const struct record *record = flight_record(flight, flight->head);
    size_t length = record_length(record->size);
    if (record->position >= flight->timed_from)
        flight->deepest = MAX(flight->deepest, record->end - flight->stable);
    /* Whoever sees the new head must see the record too. */
    atomic_store_explicit(&flight->sent, record->end, memory_order_release);
    atomic_store_explicit(&flight->head, flight->head + length, memory_order_release);
    bool looks = quorum->unpushed % LOOK_BYTES + length >= LOOK_BYTES;
    quorum->unpushed += length;
    if (looks && (quorum->unpushed >= PUSH_BYTES || clock_now_ns() - quorum->pushed_ns >= PUSH_AFTER_NS))
        flush(replicator);
}

struct replicator *quorum_replicator(struct quorum *quorum)
{
    quorum->replicator = (struct replicator){has_room, copy, commit, flush};
    return &quorum->replicator;
}
