/* All that a store holds: the newest records in a fixed buffer, into which they are received, and older ones in the
 * journal. Source-paced, records move to the journal at once; receiver-paced, only if the buffer fills first. */
#pragma once

#include "persistence/store/journal.h"

struct store_buffer {
    ddsweep_Persist config;
    struct journal *journal;
    uint8_t *buffer;
    size_t capacity, limit;
    size_t first, whole, filled; /* offsets: the oldest record, the end of the last whole one, and of any part */
    uint64_t end;                /* the position up to which it may acknowledge */
    struct record cursors[MAX_SUBSCRIBERS + 1]; /* by cookie */
    struct store_counts counts;
};

bool store_buffer_open(struct store_buffer *buffer, const char *folder, const ddsweep_Persist *config, uint64_t run_id,
                       struct error *error);
void store_buffer_close(struct store_buffer *buffer);

/* Where the publisher's next bytes go, and how many may. */
uint8_t *store_buffer_room(struct store_buffer *buffer, size_t *room);

/* Takes in `length` bytes that were received there. On success, `end` may be acknowledged. */
bool store_buffer_take(struct store_buffer *buffer, size_t length, struct error *error);

/* Drops a partly received record, since a new connection starts with a whole one. */
void store_buffer_drop_part(struct store_buffer *buffer);

void store_buffer_move_cursor(struct store_buffer *buffer, uint32_t cookie, const struct record *cursor);

/* Copies the first records that end after the position, at most persist_chunk_bytes. */
bool store_buffer_read(struct store_buffer *buffer, uint64_t position, uint8_t *to, size_t *length,
                       struct error *error);
