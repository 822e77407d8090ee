#include "market/wire/fifo.h"

#include "base/memory.h"

#include <stdlib.h>

void fifo_make_room(struct fifo *fifo, size_t length)
{
    /* Compact only when that frees as much as it moves, which keeps the amortized cost per byte constant. */
    if (fifo->head > 0 && fifo->head >= fifo_length(fifo)) {
        memmove(fifo->bytes, fifo->bytes + fifo->head, fifo_length(fifo));
        fifo->tail -= fifo->head;
        fifo->head = 0;
    }
    fifo->bytes = grow(fifo->bytes, &fifo->capacity, fifo->tail + length, 1);
}

void fifo_free(struct fifo *fifo)
{
    free(fifo->bytes);
    *fifo = (struct fifo){0};
}
