/* All that a store holds: the newest records in a fixed buffer, into which they are received, and older ones in the
 * journal. Source-paced, records move to the journal at once; receiver-paced, only if the buffer fills first. */
#pragma once

#include "persistence/store/journal.h"

struct holding {
    ddsweep_Persist plan;
    struct journal *journal;
    uint8_t *buffer;
    size_t capacity, limit;
    size_t first, whole, filled; /* offsets: the oldest record, the end of the last whole one, and of any part */
    uint64_t end;                /* the position up to which it may acknowledge */
    struct record cursors[MAX_SUBSCRIBERS + 1]; /* by cookie */
    struct store_counts counts;
};

bool holding_open(struct holding *holding, const char *folder, const ddsweep_Persist *plan, uint64_t run_id,
                  struct error *error);
void holding_close(struct holding *holding);

/* Where the publisher's next bytes go, and how many may. */
uint8_t *holding_room(struct holding *holding, size_t *room);

/* Takes so many of them. On success, `end` may be acknowledged. */
bool holding_take(struct holding *holding, size_t length, struct error *error);

/* For a new connection, which starts with a whole record. */
void holding_drop_part(struct holding *holding);

void holding_move_cursor(struct holding *holding, uint32_t cookie, const struct record *cursor);

/* Copies the first records that end after the position, at most persist_chunk_bytes. */
bool holding_read(struct holding *holding, uint64_t position, uint8_t *to, size_t *length, struct error *error);
