#include "market/wire/message.h"

#include "base/os/host.h"

#include <zlib.h>

uint8_t *message_begin(uint8_t *to, const struct message *message)
{
    to = store(to, message->kind | (uint64_t)message->stream << 32, 8);
    to = store(to, message->sequence | (uint64_t)message->flags << 32, 5);
    if (message->flags & FLAG_NAMED)
        to = store_text(store(to, message->name.length, 1), message->name);
    if (message->flags & FLAG_TIMED)
        to = store(store(to, message->due_ns, 8), message->clock, 4);
    return message->flags & FLAG_OWNED ? store(to, message->owner, 8) : to;
}

void message_seal(uint8_t *start, const uint8_t *end)
{
    uint32_t word = htole32(start[0] | (uint32_t)(end - start) << 8);
    memcpy(start, &word, sizeof word);
}

static bool parse_additions(struct message *message)
{
    const uint8_t *at = message->body;
    if (message->flags & FLAG_NAMED) {
        if (at == message->end || message->end - at <= *at)
            return false;
        message->name = (struct text){at + 1, *at};
        at += 1 + *at;
    }
    if (message->end - at < (message->flags & FLAG_TIMED ? 12 : 0) + (message->flags & FLAG_OWNED ? 8 : 0))
        return false;
    if (message->flags & FLAG_TIMED) {
        message->due_ns = load64(at);
        message->clock = load32(at + 8);
        at += 12;
    }
    if (message->flags & FLAG_OWNED) {
        message->owner = load64(at);
        at += 8;
    }
    message->body = at;
    return true;
}

bool message_parse(const uint8_t *start, const uint8_t *limit, struct message *message)
{
    size_t length = limit - start < HEADER_BYTES ? 0 : message_length(start);
    if (length < HEADER_BYTES || length > (size_t)(limit - start))
        return false;
    *message = (struct message){start[0],          start[12],      load32(start + 4),
                                load32(start + 8), .start = start, start + HEADER_BYTES,
                                start + length};
    return message->flags < FLAG_NAMED || parse_additions(message);
}

uint32_t message_own_clock(void)
{
    struct label id = host_clock_id();
    return (uint32_t)(id.text[0] ? crc32(0, (const Bytef *)id.text, (uInt)strlen(id.text)) : host_random_id());
}
