#include "persistence/store/store_buffer.h"

#include <sys/param.h>

enum {
    GROUP_BYTES = 2 << 20,   /* the most that is received, and committed, at once */
    BEHIND_BYTES = 16 << 20, /* a subscriber that has yet to acknowledge this much has fallen behind */
};

bool holding_open(struct holding *holding, const char *folder, const ddsweep_Persist *plan, uint64_t run_id,
                  struct error *error)
{
    if (!(holding->journal = journal_open(folder, plan, run_id, error)))
        return false;
    holding->plan = *plan;
    holding->limit = plan->pacing == ddsweep_RECEIVER_PACED ? BEHIND_BYTES : 0;
    holding->capacity = 2 * holding->limit + GROUP_BYTES + record_length(plan->max_size);
    holding->buffer = allocate(holding->capacity);
    holding->end = journal_end(holding->journal);
    return true;
}

void holding_close(struct holding *holding)
{
    journal_close(holding->journal);
    free(holding->buffer);
}

/* Moving what is left to the front is cheap when little is, and keeps the bytes in use within the processor's cache. */
uint8_t *holding_room(struct holding *holding, size_t *room)
{
    size_t left = holding->filled - holding->first;
    if (holding->first > 0 && (holding->first >= 8 * left || holding->capacity - holding->filled < GROUP_BYTES)) {
        memmove(holding->buffer, holding->buffer + holding->first, left);
        holding->whole -= holding->first;
        holding->filled = left;
        holding->first = 0;
    }
    *room = MIN(holding->capacity - holding->filled, GROUP_BYTES);
    return holding->buffer + holding->filled;
}

static bool is_timed(const struct record *record)
{
    return sequence_phase(record_sample(record)->sequence) == PHASE_TIMED;
}

/* Writes the oldest records, a group's worth at most, so that LMDB's own buffers stay small. */
static bool write_oldest(struct holding *holding, struct error *error)
{
    size_t to = holding->first, timed_bytes = 0;
    while (to < holding->whole && to - holding->first < GROUP_BYTES) {
        const struct record *record = record_at(holding->buffer, to);
        timed_bytes +=
            is_timed(record) && record->end > journal_end(holding->journal) ? record_length(record->size) : 0;
        to += record_length(record->size);
    }
    if (!journal_append(holding->journal, holding->buffer + holding->first, to - holding->first, error))
        return false;
    holding->first = to;
    holding->counts.disk_bytes += timed_bytes;
    holding->counts.commits += timed_bytes > 0;
    return true;
}

static void release(struct holding *holding)
{
    uint64_t slowest = UINT64_MAX;
    for (uint32_t cookie = 1; cookie <= holding->plan.subscribers; cookie++)
        slowest = MIN(slowest, holding->cursors[cookie].position);
    while (holding->first < holding->whole && record_at(holding->buffer, holding->first)->end <= slowest)
        holding->first += record_length(record_at(holding->buffer, holding->first)->size);
}

bool holding_take(struct holding *holding, size_t length, struct error *error)
{
    uint64_t end = holding->end;
    holding->filled += length;
    while (holding->filled - holding->whole >= sizeof(struct record)) {
        const struct record *record = record_at(holding->buffer, holding->whole);
        if (!record_is_sample(record, holding->plan.max_size) || record->position < end)
            return fail(error, "the publisher sent what is not its next sample\n  use the same version throughout");
        if (holding->filled - holding->whole < record_length(record->size))
            break;
        holding->counts.messages += is_timed(record) ? record->end - record->position : 0;
        holding->whole += record_length(record->size);
        end = record->end;
    }
    if (holding->plan.pacing == ddsweep_RECEIVER_PACED)
        release(holding);
    while (holding->whole - holding->first > holding->limit)
        if (!write_oldest(holding, error))
            return false;
    holding->end = end;
    return true;
}

void holding_drop_part(struct holding *holding)
{
    holding->filled = holding->whole;
}

void holding_move_cursor(struct holding *holding, uint32_t cookie, const struct record *cursor)
{
    if (cursor->position > holding->cursors[cookie].position)
        holding->cursors[cookie] = *cursor;
}

bool holding_read(struct holding *holding, uint64_t position, uint8_t *to, size_t *length, struct error *error)
{
    if (position < journal_end(holding->journal))
        return journal_read(holding->journal, position, to, persist_chunk_bytes(&holding->plan), length, error);
    size_t from = holding->first;
    while (from < holding->whole && record_at(holding->buffer, from)->end <= position)
        from += record_length(record_at(holding->buffer, from)->size);
    for (*length = 0; from + *length < holding->whole && *length < STORE_CHUNK_BYTES;)
        *length += record_length(record_at(holding->buffer, from + *length)->size);
    memcpy(to, holding->buffer + from, *length);
    return true;
}
