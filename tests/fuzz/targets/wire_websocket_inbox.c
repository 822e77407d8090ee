/* Any pieces of WebSocket messages. Each whole message must be delivered once, aligned, with its own bytes. */
#include "tests/fuzz/wire_input.h"
#include "transport/websocket/inbox.h"

#include <zlib.h>

static void on_sample(void *context, const struct sample *sample, size_t size)
{
    uLong *sum = context;
    MUST(size >= SAMPLE_MIN_SIZE && (uintptr_t)sample % 8 == 0);
    *sum = *sum * 31 + crc32(0, (const Bytef *)sample, (uInt)size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static uint8_t bytes[256 + WEBSOCKET_READ_BYTES];
    for (size_t i = 0; !bytes[sizeof bytes - 1] && i < sizeof bytes; i++)
        bytes[i] = (uint8_t)(i * i / 7 % 255 + 1);
    struct script script = {data, size};
    struct inbox inbox = inbox_make(SAMPLE_MIN_SIZE + script_number(&script) % (1 << 18));
    uLong delivered = 0, wanted = 0, message = 0;
    struct link link = {.spec = &(struct link_spec){.handler = on_sample, .context = &delivered}};
    for (int pieces = 0; script.left && pieces < 100; pieces++) {
        uint8_t flags = script_byte(&script);
        size_t length = script_number(&script) % (WEBSOCKET_READ_BYTES + 1);
        if (!inbox_add(&inbox, bytes + flags, length, flags & 1))
            break;
        message = crc32(message, bytes + flags, (uInt)length);
        if (flags & 1)
            wanted = wanted * 31 + message, message = 0;
        if (flags & 2)
            inbox_deliver(&inbox, &link);
    }
    inbox_deliver(&inbox, &link);
    MUST(delivered == wanted);
    free(inbox.bytes);
    return 0;
}
