/* A queue of whole messages, back to back. It allocates only when it must hold more than it ever has. */
#pragma once

#include "market/wire/message.h"

/* Starts zeroed. */
struct fifo {
    uint8_t *bytes;
    size_t head, tail, capacity;
};

void fifo_make_room(struct fifo *fifo, size_t length);
void fifo_free(struct fifo *fifo);

static inline size_t fifo_length(const struct fifo *fifo)
{
    return fifo->tail - fifo->head;
}

/* Returns where to write up to `length` bytes, with WIRE_SLACK to spare. It may move the queued bytes. */
static inline uint8_t *fifo_reserve(struct fifo *fifo, size_t length)
{
    if (fifo->tail + length + WIRE_SLACK > fifo->capacity)
        fifo_make_room(fifo, length + WIRE_SLACK);
    return fifo->bytes + fifo->tail;
}

/* Starts a message with a body of up to `bound` bytes, and returns where that goes. */
static inline uint8_t *fifo_begin(struct fifo *fifo, const struct message *message, size_t bound)
{
    return message_begin(fifo_reserve(fifo, LONGEST_HEADER + bound), message);
}

static inline void fifo_finish(struct fifo *fifo, const uint8_t *end)
{
    message_seal(fifo->bytes + fifo->tail, end);
    fifo->tail = (size_t)(end - fifo->bytes);
}

/* Returns the copy. */
static inline uint8_t *fifo_append(struct fifo *fifo, const uint8_t *bytes, size_t length)
{
    uint8_t *copy = memcpy(fifo_reserve(fifo, length), bytes, length);
    fifo->tail += length;
    return copy;
}

static inline void fifo_put(struct fifo *fifo, const struct message *message, struct text body)
{
    fifo_finish(fifo, store_text(fifo_begin(fifo, message, body.length), body));
}

/* Appends a copy of a parsed message, with the stream number that its item has on the outgoing connection. */
static inline uint8_t *fifo_forward(struct fifo *fifo, const struct message *message, uint32_t stream)
{
    uint8_t *copy = fifo_append(fifo, message->start, (size_t)(message->end - message->start));
    message_set_stream(copy, stream);
    return copy;
}

/* The bytes stay where they are until the next reservation. */
static inline void fifo_drop(struct fifo *fifo, size_t length)
{
    fifo->head += length;
    if (fifo->head == fifo->tail)
        fifo->head = fifo->tail = 0;
}

/* False if the queue is empty, or does not start with a whole message. */
static inline bool fifo_take(struct fifo *fifo, struct message *message)
{
    if (fifo->head == fifo->tail || !message_parse(fifo->bytes + fifo->head, fifo->bytes + fifo->tail, message))
        return false;
    fifo_drop(fifo, (size_t)(message->end - message->start));
    return true;
}
