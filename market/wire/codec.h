/* Content to bytes and back, field by field. docs/market-wire.md gives the bytes. */
#pragma once

#include "market/wire/message.h"

/* A field starts with its id and a byte: the type in the high four bits, and the length or LENGTH_FOLLOWS in the
 * low. */
enum { FIELD_HEAD = 3, LENGTH_FOLLOWS = 15 };

/* An upper bound on the content's encoded size, including a stamp. */
size_t encode_bound(const struct content *content);

/* Returns the end. The stamp, unless it is NULL, becomes the list's last field. */
uint8_t *encode_content(uint8_t *to, const struct content *content, enum market_domain domain,
                        const struct field *stamp);

/* Starts zeroed. It grows to the largest message that it has seen, and then allocates no more. */
struct decoder {
    struct content content; /* of the last message, into which its texts point */
    size_t field_count;     /* its orders' included */
    struct field *fields;
    struct order *orders;
    size_t field_capacity, order_capacity;
};

/* False if the message is malformed. */
bool decode_content(struct decoder *decoder, const struct message *message);
void decoder_free(struct decoder *decoder);

/* For code that walks the encoded bytes itself. Each returns what follows, or NULL if that would be past the end. */
static inline const uint8_t *skip_field(const uint8_t *at, const uint8_t *end)
{
    if (end - at < FIELD_HEAD)
        return NULL;
    ptrdiff_t length = at[2] & 15;
    if (length == LENGTH_FOLLOWS)
        length = end - at < FIELD_HEAD + 2 ? 2 : 2 + load16(at + FIELD_HEAD);
    return end - at < FIELD_HEAD + length ? NULL : at + FIELD_HEAD + length;
}

static inline const uint8_t *read_count(const uint8_t *at, const uint8_t *end, size_t *count)
{
    if (!at || end - at < 2)
        return NULL;
    *count = load16(at);
    return at + 2;
}

/* Reads an order's action and key, which its field list follows. */
const uint8_t *read_order(const uint8_t *at, const uint8_t *end, struct order *order);
uint8_t *write_order(uint8_t *to, enum order_action action, struct text key);
