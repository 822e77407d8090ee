/* Gives one topic's messages to the sink in order and once, whether they come live or from a store. While there is a
 * gap, live samples wait in a bounded queue. Its owner keeps two threads from using it at once. */
#pragma once

#include "persistence/store_wire.h"
#include "stream/sink.h"

#include <stdatomic.h>

/* Starts zeroed, but for the sink and the topic. */
struct reorder_buffer {
    struct sink *sink;
    uint32_t topic;
    atomic_uint_fast64_t next;       /* the position that is wanted; it may be read at any time */
    atomic_uint_fast64_t lost;       /* timed messages before it that were skipped; likewise */
    atomic_bool behind;              /* messages must be fetched from a store; likewise */
    bool resuming;                   /* where an earlier process stopped is not yet known */
    uint64_t first, timed_from, end; /* positions of the step; `end` is UINT64_MAX until it is known */
    uint8_t *queue;                  /* records without a gap between them */
    size_t queued;
    uint64_t queue_end;
    uint64_t behind_since_ns;
    ddsweep_Recovery counts;
};

void reorder_buffer_start_step(struct reorder_buffer *buffer, uint32_t step, uint64_t warmup, bool resuming);

/* `count` is the topic's number of messages in the step, warm-up included. */
void reorder_buffer_finish_step(struct reorder_buffer *buffer, uint64_t count);

/* Ends `resuming`, with the furthest cursor that a store had for this subscriber. */
void reorder_buffer_resume(struct reorder_buffer *buffer, uint64_t position, uint64_t lost);

void reorder_buffer_take_live(struct reorder_buffer *buffer, const struct record *header, const struct sample *sample);

/* Sound records from a store. With `skips`, what is missing before the first of them is given up. */
void reorder_buffer_take_stored(struct reorder_buffer *buffer, const uint8_t *records, size_t length, bool skips);

/* Nothing live follows a fence, so what is then missing must come from a store. */
void reorder_buffer_take_fence(struct reorder_buffer *buffer);

/* Whether the sink has had all of the step. */
static inline bool reorder_buffer_is_done(const struct reorder_buffer *buffer)
{
    return buffer->next >= buffer->end;
}
