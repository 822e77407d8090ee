#include "transport/websocket/inbox.h"

#include "base/memory.h"
#include "transport/receiver.h"

enum { SIZE_BYTES = sizeof(uint64_t) };

struct inbox inbox_make(size_t max_size)
{
    /* One read must fit beside an unfinished sample, and small messages take more room here than on the wire. */
    size_t capacity = round_up(max_size, 8) + 4 * (size_t)WEBSOCKET_READ_BYTES;
    return (struct inbox){.bytes = allocate(capacity), .capacity = capacity, .max_size = max_size};
}

bool inbox_add(struct inbox *inbox, const void *piece, size_t length, bool is_last)
{
    size_t size = inbox->partial + length, end = inbox->whole + SIZE_BYTES + round_up(size, 8);
    if (size > inbox->max_size || end > inbox->capacity || (is_last && size < SAMPLE_MIN_SIZE))
        return false;
    if (length > 0)
        memcpy(inbox->bytes + inbox->whole + SIZE_BYTES + inbox->partial, piece, length);
    inbox->partial = is_last ? 0 : size;
    if (is_last) {
        *(uint64_t *)(inbox->bytes + inbox->whole) = size;
        inbox->whole = end;
    }
    return true;
}

void inbox_deliver(struct inbox *inbox, const struct link *link)
{
    for (size_t at = 0; at < inbox->whole;) {
        size_t size = *(const uint64_t *)(inbox->bytes + at);
        link_deliver(link, inbox->bytes + at + SIZE_BYTES, size);
        at += SIZE_BYTES + round_up(size, 8);
    }
    if (inbox->whole > 0 && inbox->partial > 0)
        memmove(inbox->bytes + SIZE_BYTES, inbox->bytes + inbox->whole + SIZE_BYTES, inbox->partial);
    inbox->whole = 0;
}
