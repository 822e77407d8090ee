/* A hub's copy of an item, to which updates are applied field by field and order by order. */
#pragma once

#include "market/wire/codec.h"
#include "market/wire/fifo.h"

/* Maps field ids to columns. All items of a domain keep a field in the same column, so applying it takes one look-up
 * and one store. Starts zeroed; too large for a stack. */
struct columns {
    uint16_t of_id[1 << 16]; /* from 1; 0 if the id has none yet */
    uint16_t ids[1 << 16];
    uint32_t count;
};

struct record {
    uint64_t *cells;      /* a field as on the wire, less its id; 0 if it is absent */
    struct spill *spills; /* the fields that do not fit a cell */
    uint32_t width;
};

/* Starts zeroed. */
struct image {
    struct record fields;
    struct book *book;
};

/* `columns[0]` is for the message's own fields, and `columns[1]` for its orders' fields. WIRE_SLACK bytes must follow
 * the message. Latency stamps are kept only from an image. False if the message is malformed, or makes a book too large
 * to send. */
bool cache_apply(struct columns columns[2], struct image *image, const struct message *message);

/* Adds the image to the queue, under this header. False if it has outgrown a message. */
bool cache_send(const struct columns columns[2], const struct image *image, const struct message *header,
                struct fifo *queue);

void cache_clear(struct image *image);
