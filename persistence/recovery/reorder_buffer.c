#include "persistence/recovery/reorder_buffer.h"

#include "base/os/clock.h"

#include <sys/param.h>

enum { QUEUE_BYTES = 2 * SAMPLE_MAX_SIZE };

static void fall_behind(struct gate *gate)
{
    if (!gate->behind)
        gate->behind_since_ns = clock_now_ns();
    gate->behind = true;
}

void gate_start_step(struct gate *gate, uint32_t step, uint64_t warmup, bool resuming)
{
    gate->first = position_of_step(step);
    gate->timed_from = gate->first + warmup;
    gate->end = UINT64_MAX;
    gate->lost = gate->queued = 0;
    gate->counts = (ddsweep_Recovery){0};
    gate->behind = false;
    gate->resuming = resuming;
    gate->next = resuming ? 0 : gate->first; /* no store takes a cursor that is lower than it has */
    if (resuming)
        fall_behind(gate);
}

static void deliver(struct gate *gate, const struct record *header, const struct sample *sample)
{
    sink_on_sample(gate->sink, sample, header->size);
    atomic_store_explicit(&gate->next, header->end, memory_order_release); /* after `lost`, for whoever reads both */
}

/* The stores are done with once they have led up to the live samples, or to the end. */
static void try_to_catch_up(struct gate *gate)
{
    if (gate->resuming)
        return;
    if (gate->queued && record_at(gate->queue, 0)->position <= gate->next) {
        for (size_t at = 0; at < gate->queued; at += record_length(record_at(gate->queue, at)->size))
            if (record_at(gate->queue, at)->position == gate->next)
                deliver(gate, record_at(gate->queue, at), record_sample(record_at(gate->queue, at)));
        gate->queued = 0;
        gate->behind = false;
    }
    if (gate_is_done(gate))
        gate->behind = false;
}

void gate_finish_step(struct gate *gate, uint64_t count)
{
    gate->end = gate->first + count;
    try_to_catch_up(gate);
}

void gate_resume(struct gate *gate, uint64_t position, uint64_t lost)
{
    uint64_t next = MAX(position, gate->first), warmup = MIN(next, gate->timed_from) - gate->first;
    gate->lost = position >= gate->first ? lost : 0;
    gate->next = next;
    gate->resuming = false;
    gate->counts.resumed_after = next - gate->first - warmup;
    sink_resume(gate->sink, gate->topic, warmup, gate->counts.resumed_after, gate->lost);
    try_to_catch_up(gate);
}

/* What does not fit starts the queue anew; the stores have what is dropped. */
static void enqueue(struct gate *gate, const struct record *header, const struct sample *sample)
{
    if (!gate->queue)
        gate->queue = allocate_scratch(QUEUE_BYTES);
    if (header->position != gate->queue_end || gate->queued + record_length(header->size) > QUEUE_BYTES)
        gate->queued = 0;
    memcpy(gate->queue + gate->queued, header, sizeof *header);
    memcpy(gate->queue + gate->queued + sizeof *header, sample, header->size);
    gate->queued += record_length(header->size);
    gate->queue_end = header->end;
}

void gate_take_live(struct gate *gate, const struct record *header, const struct sample *sample)
{
    if (!gate->behind && header->position <= gate->next) {
        if (header->position == gate->next)
            deliver(gate, header, sample);
        return;
    }
    fall_behind(gate);
    enqueue(gate, header, sample);
    try_to_catch_up(gate);
}

static void skip_to(struct gate *gate, uint64_t position)
{
    uint64_t lost = MAX(position, gate->timed_from) - MAX(gate->next, gate->timed_from);
    gate->lost += lost;
    gate->counts.unavailable += lost;
    gate->next = position;
}

void gate_take_stored(struct gate *gate, const uint8_t *records, size_t length, bool skips)
{
    if (!gate->behind || gate->resuming)
        return;
    uint64_t first =
        MIN(record_at(records, 0)->position, gate->queued ? record_at(gate->queue, 0)->position : gate->end);
    if (skips && first > gate->next)
        skip_to(gate, first);
    uint64_t before = gate->next;
    for (size_t at = 0; at < length; at += record_length(record_at(records, at)->size))
        if (record_at(records, at)->position == gate->next)
            deliver(gate, record_at(records, at), record_sample(record_at(records, at)));
    if (gate->next > before) {
        uint64_t now = clock_now_ns();
        gate->counts.recovered += gate->next - before;
        gate->counts.duration_ns += now - gate->behind_since_ns;
        gate->behind_since_ns = now;
    }
    try_to_catch_up(gate);
}

void gate_take_fence(struct gate *gate)
{
    if (gate->end != UINT64_MAX && !gate_is_done(gate))
        fall_behind(gate);
}
