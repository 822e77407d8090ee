#include "persistence/recovery/reorder_buffer.h"

#include "base/os/clock.h"

#include <sys/param.h>

enum { QUEUE_BYTES = 2 * SAMPLE_MAX_SIZE };

static void fall_behind(struct reorder_buffer *buffer)
{
    if (!buffer->behind)
        buffer->behind_since_ns = clock_now_ns();
    buffer->behind = true;
}

void reorder_buffer_start_step(struct reorder_buffer *buffer, uint32_t step, uint64_t warmup, bool resuming)
{
    buffer->first = position_of_step(step);
    buffer->timed_from = buffer->first + warmup;
    buffer->end = UINT64_MAX;
    buffer->lost = buffer->queued = 0;
    buffer->counts = (ddsweep_Recovery){0};
    buffer->behind = false;
    buffer->resuming = resuming;
    buffer->next = resuming ? 0 : buffer->first; /* a store ignores a cursor that is lower than its own */
    if (resuming)
        fall_behind(buffer);
}

static void deliver(struct reorder_buffer *buffer, const struct record *header, const struct sample *sample)
{
    sink_on_sample(buffer->sink, sample, header->size);
    atomic_store_explicit(&buffer->next, header->end, memory_order_release); /* after `lost`, for whoever reads both */
}

/* Recovery is over once the fetched messages reach the queued live ones, or the end of the step. */
static void try_to_catch_up(struct reorder_buffer *buffer)
{
    if (buffer->resuming)
        return;
    if (buffer->queued && record_at(buffer->queue, 0)->position <= buffer->next) {
        for (size_t at = 0; at < buffer->queued; at += record_length(record_at(buffer->queue, at)->size))
            if (record_at(buffer->queue, at)->position == buffer->next)
                deliver(buffer, record_at(buffer->queue, at), record_sample(record_at(buffer->queue, at)));
        buffer->queued = 0;
        buffer->behind = false;
    }
    if (reorder_buffer_is_done(buffer))
        buffer->behind = false;
}

void reorder_buffer_finish_step(struct reorder_buffer *buffer, uint64_t count)
{
    buffer->end = buffer->first + count;
    try_to_catch_up(buffer);
}

void reorder_buffer_resume(struct reorder_buffer *buffer, uint64_t position, uint64_t lost)
{
    uint64_t next = MAX(position, buffer->first), warmup = MIN(next, buffer->timed_from) - buffer->first;
    buffer->lost = position >= buffer->first ? lost : 0;
    buffer->next = next;
    buffer->resuming = false;
    buffer->counts.resumed_after = next - buffer->first - warmup;
    sink_resume(buffer->sink, buffer->topic, warmup, buffer->counts.resumed_after, buffer->lost);
    try_to_catch_up(buffer);
}

/* A sample that follows a gap, or does not fit, empties the queue first. What was dropped is fetched from a store. */
static void enqueue(struct reorder_buffer *buffer, const struct record *header, const struct sample *sample)
{
    if (!buffer->queue)
        buffer->queue = allocate_scratch(QUEUE_BYTES);
    if (header->position != buffer->queue_end || buffer->queued + record_length(header->size) > QUEUE_BYTES)
        buffer->queued = 0;
    memcpy(buffer->queue + buffer->queued, header, sizeof *header);
    memcpy(buffer->queue + buffer->queued + sizeof *header, sample, header->size);
    buffer->queued += record_length(header->size);
    buffer->queue_end = header->end;
}

void reorder_buffer_take_live(struct reorder_buffer *buffer, const struct record *header, const struct sample *sample)
{
    if (!buffer->behind && header->position <= buffer->next) {
        if (header->position == buffer->next)
            deliver(buffer, header, sample);
        return;
    }
    fall_behind(buffer);
    enqueue(buffer, header, sample);
    try_to_catch_up(buffer);
}

static void skip_to(struct reorder_buffer *buffer, uint64_t position)
{
    uint64_t lost = MAX(position, buffer->timed_from) - MAX(buffer->next, buffer->timed_from);
    buffer->lost += lost;
    buffer->counts.unavailable += lost;
    buffer->next = position;
}

void reorder_buffer_take_stored(struct reorder_buffer *buffer, const uint8_t *records, size_t length, bool skips)
{
    if (!buffer->behind || buffer->resuming)
        return;
    uint64_t first =
        MIN(record_at(records, 0)->position, buffer->queued ? record_at(buffer->queue, 0)->position : buffer->end);
    if (skips && first > buffer->next)
        skip_to(buffer, first);
    uint64_t before = buffer->next;
    for (size_t at = 0; at < length; at += record_length(record_at(records, at)->size))
        if (record_at(records, at)->position == buffer->next)
            deliver(buffer, record_at(records, at), record_sample(record_at(records, at)));
    if (buffer->next > before) {
        uint64_t now = clock_now_ns();
        buffer->counts.recovered += buffer->next - before;
        buffer->counts.duration_ns += now - buffer->behind_since_ns;
        buffer->behind_since_ns = now;
    }
    try_to_catch_up(buffer);
}

void reorder_buffer_take_fence(struct reorder_buffer *buffer)
{
    if (buffer->end != UINT64_MAX && !reorder_buffer_is_done(buffer))
        fall_behind(buffer);
}
