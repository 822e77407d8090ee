#include "transport/compression.h"

#include "tests/check.h"
#include "transport/catalogue.h"

#include <stdlib.h>

enum { MAX_SIZE = 5000 };

struct arrival {
    uint8_t bytes[MAX_SIZE];
    size_t size;
};

static void keep(void *context, const struct sample *sample, size_t size)
{
    struct arrival *arrival = context;
    memcpy(arrival->bytes, sample, arrival->size = size);
}

/* Runs of one byte, from noise to a single run. */
static void fill(uint64_t *seed, uint8_t *bytes, size_t length)
{
    uint64_t run = UINT64_C(1) << random_next(seed) % 14;
    for (size_t i = 0; i < length; i++)
        bytes[i] = i % run ? bytes[i - 1] : (uint8_t)random_next(seed);
}

static void carry(enum compression compression, uint32_t level)
{
    struct arrival arrival, sent;
    struct link_spec spec = {
        .config = {.streaming = true, .compression = compression, .compression_level = level, .max_size = MAX_SIZE},
        .handler = keep,
        .context = &arrival};
    struct link *link = compression_open(&null_transport, &spec, &(struct error){0});
    uint64_t wrong = 0, grown = 0;
    for (uint64_t round = 0, seed = level; round < 200; round++) {
        size_t size = round < 40 ? SAMPLE_MIN_SIZE + round : round % 4 ? 100 + random_next(&seed) % 900 : MAX_SIZE;
        uint64_t before = link->compression_stats.sent_bytes;
        struct sample *sample;
        CHECK_EQUAL(link->transport->claim(link, size, &sample), SEND_OK);
        sample->sequence = random_next(&seed);
        sample->timestamp_ns = random_next(&seed) >> 1;
        fill(&seed, sample->payload, size - SAMPLE_MIN_SIZE);
        keep(&sent, sample, size);
        arrival.size = 0;
        CHECK_EQUAL(link->transport->commit(link, sample, size), SEND_OK);
        wrong += arrival.size != size || memcmp(arrival.bytes, sent.bytes, size) != 0;
        grown += link->compression_stats.sent_bytes - before > size;
    }
    CHECK_EQUAL(wrong, 0);
    CHECK_EQUAL(grown, 0);
    CHECK_EQUAL(link->compression_stats.sent_bytes < link->compression_stats.plain_bytes,
                compression == COMPRESSION_LZ4 || level > 0);
    link->transport->close(link);
}

TEST(any_sample_comes_back_as_it_was_and_none_grows)
{
    for (uint32_t level = 0; level <= 9; level += 3) {
        carry(COMPRESSION_ZLIB, level);
        carry(COMPRESSION_LZ4, level);
    }
}
