#include "market/wire/packing.h"

#include <sys/param.h>

struct pack packer_next(const struct packer *packer, const struct fifo *queue)
{
    const uint8_t *first = queue->bytes + queue->head;
    struct pack pack = {0};
    if (message_length(first) > packer->most_bytes) {
        size_t left = message_length(first) - packer->sent_of_first;
        pack.length = MIN(left, packer->most_bytes - HEADER_BYTES);
        return (struct pack){SAMPLE_MIN_SIZE + HEADER_BYTES + pack.length, pack.length,
                             pack.length == left && *first == KIND_UPDATE, .full = true, .fragment = true};
    }
    for (size_t messages = 0; !pack.full && pack.length < fifo_length(queue);) {
        const uint8_t *next = first + pack.length;
        pack.full = pack.length + message_length(next) > packer->most_bytes;
        if (pack.full)
            break;
        pack.length += message_length(next);
        pack.updates += *next == KIND_UPDATE;
        messages += *next >= KIND_IMAGE;
        pack.full = messages == packer->most_messages;
    }
    pack.size = SAMPLE_MIN_SIZE + pack.length;
    return pack;
}

void packer_fill(const struct packer *packer, const struct fifo *queue, const struct pack *pack, struct sample *sample)
{
    const uint8_t *first = queue->bytes + queue->head;
    sample->sequence = packer->samples;
    sample->timestamp_ns = packer->updates << 16 | pack->updates;
    memcpy(sample->payload + (pack->fragment ? HEADER_BYTES : 0), first + packer->sent_of_first, pack->length);
    if (!pack->fragment)
        return;
    /* A fragment's header has the whole message's length as its stream, and its own offset as its sequence. */
    uint8_t header[HEADER_BYTES + WIRE_SLACK];
    message_begin(
        header, &(struct message){KIND_FRAGMENT, 0, (uint32_t)message_length(first), (uint32_t)packer->sent_of_first});
    memcpy(sample->payload, header, HEADER_BYTES);
    message_seal(sample->payload, sample->payload + HEADER_BYTES + pack->length);
}

void packer_advance(struct packer *packer, struct fifo *queue, const struct pack *pack)
{
    size_t done = packer->sent_of_first + pack->length;
    packer->samples++;
    packer->updates += pack->updates;
    packer->sent_of_first = done < message_length(queue->bytes + queue->head) ? done : 0;
    if (!packer->sent_of_first)
        fifo_drop(queue, done);
}

/* False if a part before this one is missing. */
static bool add_fragment(struct fifo *partial, const struct message *fragment)
{
    size_t length = (size_t)(fragment->end - fragment->body);
    if (fragment->sequence == 0)
        fifo_drop(partial, fifo_length(partial));
    if (fragment->sequence != fifo_length(partial) || fragment->sequence + length > LONGEST_MESSAGE)
        return false;
    fifo_append(partial, fragment->body, length);
    return true;
}

struct text unpacker_take(struct unpacker *unpacker, const struct sample *sample, size_t size, uint64_t *lost)
{
    const uint64_t count_mask = UINT64_MAX >> 16;
    uint64_t own = sample->timestamp_ns & 0xffff, before = sample->timestamp_ns >> 16;
    bool in_turn = sample->sequence == unpacker->tracker.next;
    /* A reordered sample would put old values over new, so it stays lost. Sequence UINT64_MAX would wrap the tracker to
     * 0. */
    if (size <= SAMPLE_MIN_SIZE || sample->sequence == UINT64_MAX ||
        !sequence_tracker_record(&unpacker->tracker, sample->sequence) ||
        sample->sequence + 1 != unpacker->tracker.next)
        return (struct text){0};
    *lost += (before - unpacker->updates) & count_mask;
    unpacker->updates = before + own;
    if (!in_turn)
        fifo_drop(&unpacker->partial, fifo_length(&unpacker->partial));

    struct message fragment;
    struct text payload = {sample->payload, (uint32_t)(size - SAMPLE_MIN_SIZE)};
    if (payload.bytes[0] != KIND_FRAGMENT || !message_parse(payload.bytes, payload.bytes + payload.length, &fragment))
        return payload;
    if (add_fragment(&unpacker->partial, &fragment) && fifo_length(&unpacker->partial) == fragment.stream)
        return (struct text){unpacker->partial.bytes, fragment.stream};
    *lost += own;
    return (struct text){0};
}
