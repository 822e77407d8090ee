#include "stream/source.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "base/os/wake.h"
#include "base/random.h"
#include "stream/stamps.h"

#include <sys/param.h>

/* A sleep ends late, and that would be charged to the transport. So the last stretch is spent awake. */
#define AWAKE_NS (200 * MICROSECOND)

/* A reading of the clock costs as much as a send on the ring, so a busy sender takes one only this often. */
enum { BYTES_BETWEEN_CLOCK_READS = 8192 };

/* The sending thread's own state. */
struct sender {
    struct source *source;
    struct link *link;
    const ddsweep_Flow *flow;
    struct pacer pacer;
    struct stamps stamps;
    uint64_t origin;
    uint64_t position, due_count, next_clock_read; /* these count warm-up too */
    uint64_t in_pack, burst, packs, random;
    uint64_t timed_from_ns, end_ns;
    struct replicator *replicator;
    bool unflushed, out_of_flight;
};

static void flush(struct sender *sender)
{
    if (sender->replicator)
        sender->replicator->flush(sender->replicator);
    if (!sender->unflushed)
        return;
    link_lock(sender->link);
    link_flush(sender->link);
    link_unlock(sender->link);
    sender->unflushed = false;
}

static void wait_until(const struct source *source, uint64_t due_ns)
{
    for (uint64_t now = clock_now_ns(); now < due_ns && !source->stopping; now = clock_now_ns()) {
        if (due_ns - now <= AWAKE_NS) {
            cpu_poll_until(now, due_ns, &source->stopping);
            return;
        }
        clock_sleep_ns(MIN(due_ns - now - AWAKE_NS, 100 * MILLISECOND));
    }
}

/* Messages lie back to back, each with its own header, so the later ones may be unaligned. */
static void fill(const struct sender *sender, uint8_t *to, uint64_t count, uint64_t now, struct stamps *stamps)
{
    const ddsweep_Flow *flow = sender->flow;
    uint64_t sequence = sequence_at(sender->source->step, flow->warmup, sender->position) | sender->origin;
    bool timed = sender->position >= flow->warmup, fills = sender->link->spec->config.touch || sender->link->pattern;
    for (uint64_t end = sequence + count; sequence < end; sequence++, to += flow->size) {
        bool stamped = timed && sequence_index(sequence) == stamps->next;
        struct sample header = {sequence, stamped || (!timed && flow->stamp_rate == STAMP_ALL) ? now : 0};
        memcpy(to, &header, sizeof header);
        if (stamped)
            stamps_advance(stamps, flow);
        if (fills)
            link_fill(sender->link, to + sizeof header, flow->size - sizeof header, sequence);
    }
}

static enum send_result try_send(struct sender *sender, uint64_t count, uint64_t now)
{
    struct link *link = sender->link;
    const struct link_config *config = &link->spec->config;
    uint64_t index = sequence_index(sequence_at(0, sender->flow->warmup, sender->position));
    struct stamps stamps = sender->stamps;
    struct sample *sample;
    uint32_t topic = sender->origin ? 0 : flow_topic(sender->flow, config->topics, index);
    struct replicator *replicator = sender->replicator;
    sender->out_of_flight = replicator && !replicator->has_room(replicator, topic, count);
    if (sender->out_of_flight) {
        flush(sender);
        return SEND_WOULD_BLOCK;
    }
    link_lock(link);
    link->topic = topic;
    link->instance = config->instances ? (uint32_t)(sender->packs / MAX(config->topics, 1) % config->instances) : 0;
    enum send_result result = link->transport->claim(link, count * sender->flow->size, &sample);
    if (result == SEND_OK) {
        fill(sender, (uint8_t *)sample, count, now, &stamps);
        if (replicator)
            replicator->copy(replicator, topic, sample, count, now != 0);
        result = link->transport->commit(link, sample, count * sender->flow->size);
    }
    link_unlock(link);
    if (result == SEND_OK)
        sender->stamps = stamps;
    if (replicator && result == SEND_OK)
        replicator->commit(replicator, topic);
    else if (replicator)
        replicator->flush(replicator);
    return result;
}

/* Waits for room. A retry keeps the first timestamp. An application's write would block instead, and serialize once. So
 * on sockets, where asking again is costly, all that comes before the last try counts as polling. */
static enum send_result retry(struct sender *sender, uint64_t count, uint64_t now)
{
    enum send_result result = SEND_WOULD_BLOCK;
    uint64_t since_ns = clock_now_ns(), timeout_ns = sender->link->spec->timeout_ns;
    bool cheap_to_ask = !(sender->link->transport->traits & USES_SOCKETS);
    uint64_t first_cpu_ns = cheap_to_ask ? 0 : cpu_thread_ns(), last_cpu_ns = first_cpu_ns;
    for (uint64_t waited_ns = 0; result == SEND_WOULD_BLOCK; waited_ns = clock_now_ns() - since_ns) {
        if (sender->source->stopping || since_ns + waited_ns >= sender->end_ns)
            break;
        if (waited_ns > timeout_ns && !sender->out_of_flight) { /* the main thread knows which stores to blame */
            fail(&sender->source->failure,
                 "nothing could be sent for %s: a receiver has stopped taking messages\n"
                 "  check it; if it is only slow, raise --timeout",
                 duration_label(timeout_ns).text);
            break;
        }
        if (cheap_to_ask && waited_ns < AWAKE_NS)
            sched_yield();
        else
            clock_sleep_ns(MIN(MAX(waited_ns / 2, 100 * MICROSECOND), MILLISECOND));
        last_cpu_ns = cheap_to_ask ? 0 : cpu_thread_ns();
        result = try_send(sender, count, now);
    }
    if (!cheap_to_ask)
        cpu_count_as_polling(last_cpu_ns - first_cpu_ns);
    return result;
}

/* False if the stream ends here, without these messages. */
static bool send_pack(struct sender *sender, uint64_t count)
{
    struct source *source = sender->source;
    const ddsweep_Flow *flow = sender->flow;
    bool timed = sender->position >= flow->warmup;
    uint64_t end = sender->position + count - flow->warmup;
    bool stamped = timed ? sender->stamps.next < end : flow->stamp_rate == STAMP_ALL;
    uint64_t now = stamped ? clock_now_ns() : 0;
    bool dropped = timed && random_chance(&sender->random, flow->loss_ppm);
    enum send_result result = dropped ? SEND_OK : try_send(sender, count, now);
    if (result == SEND_WOULD_BLOCK) {
        source->counts.would_block += timed ? count : 0;
        dropped = flow->skips_when_full;
        result = dropped ? SEND_OK : retry(sender, count, now);
    }
    if (result != SEND_OK)
        return result == SEND_FAILED && fail(&source->failure, "%s", sender->link->failure.text);
    while (dropped && timed && sender->stamps.next < end)
        stamps_advance(&sender->stamps, flow);
    if (now && timed && !dropped)
        histogram_record(&source->counts.send_call, clock_now_ns() - now);
    sender->unflushed = sender->link->spec->config.batch;
    sender->packs++;
    return true;
}

/* How many of the pack's `wanted` messages may go now. If none, it waits, and returns 0. */
static uint64_t pace(struct sender *sender, uint64_t wanted)
{
    if (sender->position + wanted <= sender->due_count)
        return wanted;
    uint64_t now = clock_now_ns();
    sender->due_count = pacer_due_count(&sender->pacer, now);
    uint64_t due = sender->due_count - MIN(sender->due_count, sender->position);
    if (due >= wanted)
        return wanted;
    /* A pack leaves unfilled at the end of a burst, or when its first message has waited long enough. */
    uint64_t leaves_ns =
        pacer_due_ns(&sender->pacer, sender->position) + (sender->pacer.tick_hz ? 0 : sender->flow->pack_delay_ns);
    if (due > 0 && now >= leaves_ns)
        return due;
    flush(sender);
    sender->burst = 0;
    uint64_t full_ns = pacer_due_ns(&sender->pacer, sender->position + wanted - 1);
    wait_until(sender->source, MIN(leaves_ns, full_ns));
    return 0;
}

/* False when the time is up. */
static bool read_clock(struct sender *sender)
{
    const ddsweep_Flow *flow = sender->flow;
    uint64_t now = clock_now_ns(), stride = MAX(BYTES_BETWEEN_CLOCK_READS / flow->size, flow->pack);
    sender->next_clock_read = sender->position + stride;
    if (sender->position < flow->warmup) {
        sender->next_clock_read = MIN(sender->next_clock_read, flow->warmup);
        return now < sender->end_ns;
    }
    if (!sender->source->counts.cpu.from.clock_ns)
        sender->source->counts.cpu.from = cpu_reading_now();
    if (!flow->rate && !sender->timed_from_ns) {
        sender->timed_from_ns = now;
        sender->end_ns = flow->duration_ns ? now + flow->duration_ns : NEVER;
    }
    stamps_on_clock_read(&sender->stamps, flow, sender->position - flow->warmup, stride, now);
    return now < sender->end_ns;
}

static void send_all(struct sender *sender)
{
    struct source *source = sender->source;
    const ddsweep_Flow *flow = sender->flow;
    uint64_t total = flow->warmup + flow->count;
    while (sender->position < total && !atomic_load_explicit(&source->stopping, memory_order_relaxed)) {
        if (sender->position >= sender->next_clock_read && !read_clock(sender))
            return;
        uint64_t phase_end = sender->position < flow->warmup ? flow->warmup : total;
        uint64_t count = MIN(flow->pack - sender->in_pack, phase_end - sender->position);
        if (flow->rate)
            count = pace(sender, count);
        if (count == 0)
            continue;
        if (!send_pack(sender, count))
            return;
        sender->position += count;
        sender->in_pack += count;
        /* With several topics, a message's index says which it is on, so a pack that left unfilled is continued. */
        if (sender->in_pack == flow->pack || sender->position == phase_end || sender->link->spec->config.topics <= 1)
            sender->in_pack = 0;
        if (flow->rate && sender->position > flow->warmup) {
            sender->burst += count;
            source->counts.longest_burst = MAX(source->counts.longest_burst, sender->burst);
        }
        atomic_store_explicit(&source->sent, sender->position, memory_order_relaxed);
    }
}

/* Tells receivers when the stream ended, so that they need not read the clock for every message. If this is lost, the
 * fence tells them a little later. */
static void mark_end(struct sender *sender)
{
    const struct link_spec *spec = sender->link->spec;
    uint64_t sequence = sequence_make(sender->source->step, PHASE_END, 0) | sender->origin;
    uint64_t deadline_ns = clock_now_ns() + 100 * MILLISECOND;
    flush(sender);
    while (link_send(sender->link, sequence, 0, spec_min_size(spec)) == SEND_WOULD_BLOCK &&
           clock_now_ns() < deadline_ns)
        clock_sleep_ns(50 * MICROSECOND);
}

/* Each paced message has a whole period, the last one too. Otherwise a short run would overstate its share of a core.
 */
static void end_cpu_span(struct source *source)
{
    struct cpu_span *span = &source->counts.cpu;
    uint64_t scheduled_ns = flow_due_ns(&source->flow, source_timed_sent(source), 0) - flow_due_ns(&source->flow, 0, 0);
    span->to = cpu_reading_now();
    span->to.clock_ns = MAX(span->to.clock_ns, span->from.clock_ns + scheduled_ns);
}

static void *run(void *argument)
{
    struct source *source = argument;
    const ddsweep_Flow *flow = &source->flow;
    struct sender sender = {.source = source,
                            .link = source->link,
                            .replicator = source->replicator,
                            .flow = flow,
                            .pacer = flow_pacer(flow),
                            .stamps = stamps_start(flow),
                            .origin = spec_origin(source->link->spec),
                            .random = ~flow->start_ns,
                            .end_ns = NEVER};
    if (flow->rate) {
        sender.timed_from_ns = flow_due_ns(flow, 0, 0);
        /* An extra 2 % lets a sender that is only a moment behind finish its count. */
        sender.end_ns = flow->duration_ns ? sender.timed_from_ns + flow->duration_ns + flow->duration_ns / 50 : NEVER;
    }
    spec_bind_thread(source->link->spec);
    cpu_give_way(true);
    wait_until(source, flow->start_ns);
    send_all(&sender);
    flush(&sender);
    uint64_t now = clock_now_ns();
    source->counts.timed_from_ns = sender.timed_from_ns;
    source->counts.span_ns = sender.timed_from_ns ? now - MIN(now, sender.timed_from_ns) : 0;
    end_cpu_span(source);
    if (!source->stopping)
        mark_end(&sender);
    source->done = true;
    wake_main();
    return NULL;
}

void source_start(struct source *source, struct link *link, uint32_t step, const ddsweep_Flow *flow)
{
    memset(&source->counts, 0, sizeof source->counts);
    source->link = link;
    source->step = step;
    source->flow = *flow;
    source->sent = 0;
    source->stopping = source->done = false;
    source->running = true;
    source->thread = thread_start("send", run, source);
}

bool source_stop(struct source *source, struct error *error)
{
    if (source->running) {
        source->stopping = true;
        pthread_join(source->thread, NULL);
        source->running = false;
    }
    return !error_is_set(&source->failure) || fail(error, "%s", source->failure.text);
}
