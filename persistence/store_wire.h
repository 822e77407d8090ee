/* What travels to and from a store, over TCP. A store keeps records on disk as they came. */
#pragma once

#include "base/memory.h"
#include "transport/flow.h"

enum { STORE_CHUNK_BYTES = 256 << 10 };

enum record_kind {
    RECORD_SAMPLE,  /* the messages from `position` to before `end` */
    RECORD_HELLO,   /* to a store: `position` is the run's id, and `end` the client's cookie */
    RECORD_HELD,    /* to the publisher: it has what came before `position`; a struct store_counts follows */
    RECORD_CURSOR,  /* a subscriber is done with what came before `position`, and lacks `end` timed messages of it */
    RECORD_FETCH,   /* to a store: send the first samples that end after `position` */
    RECORD_FETCHED, /* the answer, with `size` bytes of sample records */
};

/* The body follows, padded to 8 bytes. */
struct record {
    uint16_t kind;
    uint16_t stamped; /* a message in it may carry a timestamp */
    uint32_t size;
    uint64_t position, end;
};

/* Since the store's last RECORD_HELD. Messages and bytes are of timed messages. */
struct store_counts {
    uint64_t messages, disk_bytes, commits;
    uint64_t resident_bytes;
};

static inline size_t record_length(size_t body_size)
{
    return sizeof(struct record) + round_up(body_size, 8);
}

static inline const struct sample *record_sample(const struct record *record)
{
    return (const struct sample *)(record + 1);
}

static inline const struct record *record_at(const uint8_t *bytes, size_t offset)
{
    return (const void *)(bytes + offset);
}

/* A position numbers one topic's messages: the step's number in the high bits, and below it a count that starts with
 * the warm-up. So positions only rise during a run. */
static inline uint64_t position_of_step(uint32_t step)
{
    return step * SEQUENCE_MAX_COUNT;
}

/* The most bytes of records that are written, or fetched, as one. */
static inline size_t persist_chunk_bytes(const ddsweep_Persist *persist)
{
    return STORE_CHUNK_BYTES + record_length(persist->max_size);
}

static inline uint32_t persist_store_count(const ddsweep_Persist *persist)
{
    return persist->group * persist->topics;
}

static inline uint32_t persist_majority(const ddsweep_Persist *persist)
{
    return persist->group / 2 + 1;
}

/* By value, and ending with NULL. */
extern const char *const pacing_names[];

/* Whether it is the header of a sample of at most `max_size` bytes. */
bool record_is_sample(const struct record *record, size_t max_size);

/* Whether the bytes are such samples, each whole. */
bool records_are_sound(const uint8_t *records, size_t length, size_t max_size);

union address store_address(const ddsweep_Endpoint *store, const struct network_config *network);

/* Starts to connect, and does not wait. Returns a socket that does not block, or -1. */
int store_connect(const union address *address);

/* Sends a record without a body, and does not wait. False if it did not go whole. */
bool store_send_record(int socket, enum record_kind kind, uint64_t position, uint64_t end);
