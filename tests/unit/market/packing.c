#include "market/wire/packing.h"

#include "tests/unit/market/random_content.h"

/* Sends updates of random lengths, drops and repeats samples, and returns how many samples there were. */
static uint64_t carry(size_t most_messages, size_t most_bytes, size_t longest, unsigned loss_percent)
{
    enum { UPDATES = 2000 };
    struct fifo queue = {0};
    struct packer packer = {most_messages, most_bytes};
    struct unpacker *unpacker = calloc(1, sizeof *unpacker);
    struct sample *sample = malloc(SAMPLE_MIN_SIZE + most_bytes);
    struct text bodies[UPDATES];
    uint64_t seed = 4, lost = 0, received = 0, next = 0;
    for (uint32_t i = 0; i < UPDATES; i++)
        fifo_put(&queue, &(struct message){KIND_UPDATE, 0, i}, bodies[i] = random_text(&seed, longest));
    while (fifo_length(&queue) > 0) {
        struct pack pack = packer_next(&packer, &queue);
        packer_fill(&packer, &queue, &pack, sample);
        packer_advance(&packer, &queue, &pack);
        bool dropped = fifo_length(&queue) > 0 && random_next(&seed) % 100 < loss_percent;
        for (uint64_t copies = dropped ? 0 : 1 + random_next(&seed) % 2; copies > 0; copies--) {
            struct text got = unpacker_take(unpacker, sample, pack.size, &lost);
            struct message message;
            for (size_t at = 0; at < got.length && message_parse(got.bytes + at, got.bytes + got.length, &message);
                 at += message_length(message.start), received++) {
                CHECK(message.stream >= next && (size_t)(message.end - message.body) == bodies[message.stream].length);
                CHECK(memcmp(message.body, bodies[message.stream].bytes, bodies[message.stream].length) == 0);
                next = message.stream + 1;
            }
        }
    }
    CHECK_EQUAL(received + lost, UPDATES);
    CHECK_EQUAL(lost > 0, loss_percent > 0);
    fifo_free(&unpacker->partial);
    fifo_free(&queue);
    free(unpacker);
    free(sample);
    return packer.samples;
}

TEST(a_pack_ends_at_its_count_or_its_size)
{
    CHECK_EQUAL(carry(1, 6000, 1, 0), 2000);
    CHECK_EQUAL(carry(50, 6000, 1, 0), 40);
    CHECK_EQUAL(carry(50, (size_t)10 * (HEADER_BYTES + 1), 1, 0), 200);
}

TEST(a_large_message_goes_in_fragments)
{
    CHECK(carry(8, 64, 1000, 0) > 10000);
}

TEST(every_update_is_received_once_or_counted_as_lost)
{
    carry(8, 6000, 200, 20);
    carry(8, 300, 1000, 20);
}

TEST(any_limits_carry_any_lengths)
{
    for (uint64_t round = 0, seed = 6; round < 30; round++) {
        size_t most_messages = 1 + random_next(&seed) % 20,
               most_bytes = 2 * (size_t)HEADER_BYTES + random_next(&seed) % 200;
        carry(most_messages, most_bytes, 1 + random_next(&seed) % 300, round % 3 * 30);
    }
}

TEST(a_sample_that_was_overtaken_stays_lost)
{
    struct unpacker *unpacker = calloc(1, sizeof *unpacker);
    struct sample *sample = calloc(1, SAMPLE_MIN_SIZE + 1);
    uint64_t lost = 0, passed = 0, next = 0;
    for (uint64_t turn = 0, seed = 7; turn < 5000; turn++) {
        uint64_t number = turn + random_next(&seed) % 8;
        *sample = (struct sample){number, number << 16 | 1};
        bool passes = unpacker_take(unpacker, sample, SAMPLE_MIN_SIZE + 1, &lost).length > 0;
        CHECK_EQUAL(passes, number >= next);
        passed += passes;
        next = passes ? number + 1 : next;
    }
    CHECK_EQUAL(passed + lost, next);
    free(sample);
    free(unpacker);
}
