/* The frame of every market message. docs/market-wire.md gives the bytes. */
#pragma once

#include "market/content.h"

#include <endian.h>
#include <string.h>

enum message_kind {
    KIND_FRAGMENT = 1, /* part of a message that is larger than a sample */
    KIND_NOTE,         /* JSON, for the main thread */
    KIND_MARK,         /* divides the stream of updates into the windows that are measured */
    KIND_REQUEST,
    KIND_CLOSE, /* from a provider, the body is the reason */
    /* These have content, and count towards a pack. */
    KIND_IMAGE,
    KIND_UPDATE,
    KIND_POST,
    KIND_POSTED, /* a post that comes back as an update */
    KIND_GENERIC,
};

enum message_flags {
    FLAG_BY_ORDER = 1 << 0,
    FLAG_SNAPSHOT = 1 << 1,
    FLAG_ALTERED = 1 << 2, /* an image that posts have changed */
    /* Each of these adds to the header. */
    FLAG_NAMED = 1 << 3,
    FLAG_TIMED = 1 << 4,
    FLAG_OWNED = 1 << 5,
};

enum {
    HEADER_BYTES = 13,
    LONGEST_HEADER = HEADER_BYTES + 256 + 12 + 8,
    LONGEST_MESSAGE = (1 << 24) - 1,
    WIRE_SLACK = 8, /* numbers are moved as whole words, so buffers have this much to spare */
};

struct message {
    uint8_t kind, flags;
    uint32_t stream;   /* the item, as numbered on this connection by the end that opened it */
    uint32_t sequence; /* the item's updates before this; for a post or a generic message, its template */
    struct text name;  /* FLAG_NAMED */
    uint64_t due_ns;   /* FLAG_TIMED, as is `clock` */
    uint32_t clock;    /* a hash of the id of the clock that gave due_ns and the stamp */
    uint64_t owner;    /* FLAG_OWNED: who posted it, or whose mark it is */
    const uint8_t *start, *body, *end; /* of one that was parsed */
};

static inline uint16_t load16(const uint8_t *at)
{
    uint16_t value;
    memcpy(&value, at, sizeof value);
    return le16toh(value);
}

static inline uint32_t load32(const uint8_t *at)
{
    uint32_t value;
    memcpy(&value, at, sizeof value);
    return le32toh(value);
}

static inline uint64_t load64(const uint8_t *at)
{
    uint64_t value;
    memcpy(&value, at, sizeof value);
    return le64toh(value);
}

/* Writes 8 bytes, of which only the first `length` count, and returns the end of those. */
static inline uint8_t *store(uint8_t *to, uint64_t value, size_t length)
{
    value = htole64(value);
    memcpy(to, &value, sizeof value);
    return to + length;
}

static inline uint8_t *store_text(uint8_t *to, struct text text)
{
    if (text.length)
        memcpy(to, text.bytes, text.length);
    return to + text.length;
}

static inline size_t message_length(const uint8_t *start)
{
    return load32(start) >> 8;
}

static inline void message_set_stream(uint8_t *start, uint32_t stream)
{
    stream = htole32(stream);
    memcpy(start + 4, &stream, sizeof stream);
}

static inline enum market_domain message_domain(const struct message *message)
{
    return message->flags & FLAG_BY_ORDER ? MARKET_BY_ORDER : MARKET_PRICE;
}

static inline uint8_t domain_flag(enum market_domain domain)
{
    return domain == MARKET_BY_ORDER ? FLAG_BY_ORDER : 0;
}

/* Writes all but the length, and returns where the body goes. */
uint8_t *message_begin(uint8_t *to, const struct message *message);
void message_seal(uint8_t *start, const uint8_t *end);

/* False if the bytes up to `limit` do not start with a whole message. */
bool message_parse(const uint8_t *start, const uint8_t *limit, struct message *message);

/* This host's value for `clock`. */
uint32_t message_own_clock(void);
