/* Any samples for the unpacker, which must hand on nothing twice, and no more than it was given. */
#include "market/wire/packing.h"
#include "tests/fuzz/wire_input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct script script = {data, size};
    struct unpacker unpacker = {0};
    struct fifo arrived = {0};
    for (uint64_t lost = 0; script.left;) {
        struct sample header = {.sequence = script_number(&script)};
        header.timestamp_ns = script_number(&script);
        struct script payload = script_piece(&script);
        struct sample *sample = memcpy(malloc(sizeof header + payload.left), &header, sizeof header);
        memcpy(sample->payload, payload.at, payload.left);
        struct text messages = unpacker_take(&unpacker, sample, sizeof header + payload.left, &lost);
        MUST(messages.length <= size);
        if (messages.length)
            fifo_append(&arrived, messages.bytes, messages.length);
        for (struct message message; fifo_take(&arrived, &message);)
            MUST(message.start < message.body && message.body <= message.end);
        uint64_t before = lost;
        MUST(unpacker_take(&unpacker, sample, sizeof header + payload.left, &lost).length == 0 && lost == before);
        free(sample);
    }
    fifo_free(&unpacker.partial);
    fifo_free(&arrived);
    return 0;
}
