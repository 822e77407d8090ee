/* A flight, as in --flight-size, is one topic's messages that are sent but not yet stable: no majority of its stores
 * holds them. They are records in a ring, to which one thread adds and from which another retires. */
#pragma once

#include "persistence/store_wire.h"
#include "results/stats/histogram.h"

#include <stdatomic.h>

/* From a timestamped message's send, and from when it was due, until it was stable. */
struct stable_times {
    struct histogram from_send, from_due;
};

/* Offsets count bytes since the ring was made, and never wrap. */
struct flight {
    uint8_t *ring; /* mapped twice in a row, so that any `capacity` bytes of it are contiguous */
    size_t capacity;
    uint64_t timed_from; /* the position of the first timed message */
    _Alignas(CACHE_LINE) atomic_uint_fast64_t head, sent;
    uint64_t deepest;
    _Alignas(CACHE_LINE) atomic_uint_fast64_t stable;
    uint64_t tail;
};

bool flight_open(struct flight *flight, size_t capacity, struct error *error);
void flight_close(struct flight *flight);

static inline struct record *flight_record(const struct flight *flight, uint64_t offset)
{
    return (void *)(flight->ring + offset % flight->capacity);
}

/* Retires the records that end by the position, and times their stamped messages. True if there were any. */
bool flight_retire(struct flight *flight, uint64_t position, const ddsweep_Flow *flow, uint64_t now_ns,
                   struct stable_times *times);

/* The offset of the first record that is not stable and ends after the position. */
uint64_t flight_seek(const struct flight *flight, uint64_t position);
