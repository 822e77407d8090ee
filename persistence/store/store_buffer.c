#include "persistence/store/store_buffer.h"

#include <sys/param.h>

enum {
    GROUP_BYTES = 2 << 20,   /* the most that is received, and committed, at once */
    BEHIND_BYTES = 16 << 20, /* a subscriber that has yet to acknowledge this much has fallen behind */
};

bool store_buffer_open(struct store_buffer *buffer, const char *folder, const ddsweep_Persist *config, uint64_t run_id,
                       struct error *error)
{
    buffer->journal = journal_open(folder, config, run_id, error);
    if (!buffer->journal)
        return false;
    buffer->config = *config;
    buffer->limit = config->pacing == ddsweep_RECEIVER_PACED ? BEHIND_BYTES : 0;
    buffer->capacity = 2 * buffer->limit + GROUP_BYTES + record_length(config->max_size);
    buffer->buffer = allocate(buffer->capacity);
    buffer->end = journal_end(buffer->journal);
    return true;
}

void store_buffer_close(struct store_buffer *buffer)
{
    journal_close(buffer->journal);
    free(buffer->buffer);
}

/* Moving what is left to the front is cheap when little is, and keeps the bytes in use within the processor's cache. */
uint8_t *store_buffer_room(struct store_buffer *buffer, size_t *room)
{
    size_t left = buffer->filled - buffer->first;
    if (buffer->first > 0 && (buffer->first >= 8 * left || buffer->capacity - buffer->filled < GROUP_BYTES)) {
        memmove(buffer->buffer, buffer->buffer + buffer->first, left);
        buffer->whole -= buffer->first;
        buffer->filled = left;
        buffer->first = 0;
    }
    *room = MIN(buffer->capacity - buffer->filled, GROUP_BYTES);
    return buffer->buffer + buffer->filled;
}

static bool is_timed(const struct record *record)
{
    return sequence_phase(record_sample(record)->sequence) == PHASE_TIMED;
}

/* Writes the oldest records, a group's worth at most, so that LMDB's own buffers stay small. */
static bool write_oldest(struct store_buffer *buffer, struct error *error)
{
    size_t to = buffer->first, timed_bytes = 0;
    while (to < buffer->whole && to - buffer->first < GROUP_BYTES) {
        const struct record *record = record_at(buffer->buffer, to);
        if (is_timed(record) && record->end > journal_end(buffer->journal))
            timed_bytes += record_length(record->size);
        to += record_length(record->size);
    }
    if (!journal_append(buffer->journal, buffer->buffer + buffer->first, to - buffer->first, error))
        return false;
    buffer->first = to;
    buffer->counts.disk_bytes += timed_bytes;
    buffer->counts.commits += timed_bytes > 0;
    return true;
}

static void release(struct store_buffer *buffer)
{
    uint64_t slowest = UINT64_MAX;
    for (uint32_t cookie = 1; cookie <= buffer->config.subscribers; cookie++)
        slowest = MIN(slowest, buffer->cursors[cookie].position);
    while (buffer->first < buffer->whole && record_at(buffer->buffer, buffer->first)->end <= slowest)
        buffer->first += record_length(record_at(buffer->buffer, buffer->first)->size);
}

bool store_buffer_take(struct store_buffer *buffer, size_t length, struct error *error)
{
    uint64_t end = buffer->end;
    buffer->filled += length;
    while (buffer->filled - buffer->whole >= sizeof(struct record)) {
        const struct record *record = record_at(buffer->buffer, buffer->whole);
        if (!record_is_sample(record, buffer->config.max_size) || record->position < end)
            return fail(error, "the publisher sent what is not its next sample\n  use the same version throughout");
        if (buffer->filled - buffer->whole < record_length(record->size))
            break;
        if (is_timed(record))
            buffer->counts.messages += record->end - record->position;
        buffer->whole += record_length(record->size);
        end = record->end;
    }
    if (buffer->config.pacing == ddsweep_RECEIVER_PACED)
        release(buffer);
    while (buffer->whole - buffer->first > buffer->limit)
        if (!write_oldest(buffer, error))
            return false;
    buffer->end = end;
    return true;
}

void store_buffer_drop_part(struct store_buffer *buffer)
{
    buffer->filled = buffer->whole;
}

void store_buffer_move_cursor(struct store_buffer *buffer, uint32_t cookie, const struct record *cursor)
{
    if (cursor->position > buffer->cursors[cookie].position)
        buffer->cursors[cookie] = *cursor;
}

bool store_buffer_read(struct store_buffer *buffer, uint64_t position, uint8_t *to, size_t *length, struct error *error)
{
    if (position < journal_end(buffer->journal))
        return journal_read(buffer->journal, position, to, persist_chunk_bytes(&buffer->config), length, error);
    size_t from = buffer->first;
    while (from < buffer->whole && record_at(buffer->buffer, from)->end <= position)
        from += record_length(record_at(buffer->buffer, from)->size);
    for (*length = 0; from + *length < buffer->whole && *length < STORE_CHUNK_BYTES;)
        *length += record_length(record_at(buffer->buffer, from + *length)->size);
    memcpy(to, buffer->buffer + from, *length);
    return true;
}
