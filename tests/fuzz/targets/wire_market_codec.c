/* Any bytes as a market message. What decodes must encode within its bound, and come back alike. */
#include "market/input/describe.h"
#include "market/wire/codec.h"
#include "market/wire/fifo.h"
#include "tests/fuzz/wire_input.h"

static struct message encode_again(struct fifo *queue, struct message message, const struct content *content)
{
    uint8_t *body = fifo_begin(queue, &message, encode_bound(content));
    uint8_t *end = encode_content(body, content, message_domain(&message), NULL);
    MUST((size_t)(end - body) <= encode_bound(content));
    fifo_finish(queue, end);
    MUST(fifo_take(queue, &message));
    return message;
}

static void check_round_trip(const struct message *message, const struct decoder *decoded)
{
    struct fifo queues[2] = {0};
    struct decoder again = {0};
    struct message second = encode_again(&queues[0], *message, &decoded->content);
    MUST(second.end - second.start <= message->end - message->start);
    MUST(memcmp(second.start + 4, message->start + 4, (size_t)(message->body - message->start) - 4) == 0);
    MUST(decode_content(&again, &second) && again.field_count == decoded->field_count);
    for (size_t i = 0; i < again.field_count; i++)
        MUST(again.fields[i].id == decoded->fields[i].id &&
             text_is(field_label(&again.fields[i]).text, field_label(&decoded->fields[i]).text));
    struct message third = encode_again(&queues[1], second, &again.content);
    MUST(message_length(third.start) == message_length(second.start) &&
         memcmp(third.start, second.start, message_length(second.start)) == 0);
    decoder_free(&again);
    fifo_free(&queues[0]);
    fifo_free(&queues[1]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t *bytes = script_copy((struct script){data, size}, 0);
    struct decoder decoder = {0};
    struct message message;
    if (message_parse(bytes, bytes + size, &message))
        MUST(message.body <= message.end && message.end <= bytes + size);
    if (size >= HEADER_BYTES)
        message_seal(bytes, bytes + size);
    if (message_parse(bytes, bytes + size, &message) && decode_content(&decoder, &message))
        check_round_trip(&message, &decoder);
    decoder_free(&decoder);
    free(bytes);
    return 0;
}
