/* Joins the pieces in which libwebsockets hands messages over into whole, aligned samples. */
#pragma once

#include "transport/transport.h"

/* The most that the library reads from a socket at once. */
enum { WEBSOCKET_READ_BYTES = 64 << 10 };

/* Whole samples, each after its size and padded to 8 bytes, and then the start of the next. */
struct inbox {
    uint8_t *bytes;
    size_t capacity, max_size;
    size_t whole, partial;
};

struct inbox inbox_make(size_t max_size);

/* False if the message cannot be a sample of this link. */
bool inbox_add(struct inbox *inbox, const void *piece, size_t length, bool is_last);

void inbox_deliver(struct inbox *inbox, const struct link *link);
