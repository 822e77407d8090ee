#include "transport/shm/mempools.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/clock.h"

#include <grp.h>
#include <iceoryx_binding_c/chunk.h>
#include <iceoryx_binding_c/subscriber.h>
#include <inttypes.h>
#include <sys/param.h>
#include <unistd.h>

enum {
    MANAGEMENT_BYTES = 65800000, /* what RouDi 2.0 takes for itself, before any pool */
    BYTES_PER_CHUNK = 96,        /* a chunk's header and its entry in the management segment */
    SMALL_CHUNK = 8192 + 256,    /* holds any size of the default sweep */
    FEWEST_CHUNKS = 4,           /* a ping, an echo, and the last of each, which their senders keep */
};

struct mempool_demand mempool_demand_of(const struct link_config *config, size_t overhead)
{
    /* Each direction's queue can be full, and each subscriber can hold one more that the queues have dropped. */
    return (struct mempool_demand){.sample_size = config->run_max_size,
                                   .chunk_size = config->run_max_size + overhead,
                                   .chunks = (2 * (uint64_t)config->depth + config->last_cookie + FEWEST_CHUNKS) *
                                             MAX(config->connections, 1) * MAX(config->topics, 1)};
}

uint64_t mempools_bytes(const struct mempools *mempools)
{
    uint64_t bytes = MANAGEMENT_BYTES;
    for (size_t i = 0; i < mempools->count; i++)
        bytes += mempools->mempool[i].chunks * (mempools->mempool[i].size + BYTES_PER_CHUNK);
    return bytes;
}

bool mempools_choose(const struct mempool_demand *demand, uint64_t free_bytes, struct mempools *mempools,
                     struct error *error)
{
    /* The margin serves another transport's header in a later link of the same run. */
    struct mempool needed = {round_up(demand->sample_size + 256, 64), demand->chunks};
    /* Where there is room, a second test can share this RouDi. */
    *mempools = (struct mempools){
        .mempool = {{SMALL_CHUNK, needed.size > SMALL_CHUNK ? 2048 : MAX(2048, needed.chunks)}, needed},
        .count = needed.size > SMALL_CHUNK ? 2 : 1};
    if (mempools_bytes(mempools) <= free_bytes / 2)
        return true;
    *mempools = (struct mempools){.mempool = {needed}, .count = 1};
    return mempools_bytes(mempools) <= free_bytes ||
           fail(error,
                "/dev/shm is too small: shared memory needs %s for this test, and %s is free\n"
                "  enlarge it with: mount -o remount,size=%" PRIu64 "M /dev/shm  (in Docker: --shm-size=%" PRIu64 "m)",
                size_label(mempools_bytes(mempools)).text, size_label(free_bytes).text,
                (mempools_bytes(mempools) >> 20) + 64, (mempools_bytes(mempools) >> 20) + 64);
}

void mempools_to_toml(const struct mempools *mempools, char *text, size_t capacity)
{
    text_format(text, capacity, "[general]\nversion = 1\n[[segment]]\n");
    for (size_t i = 0; i < mempools->count; i++)
        text_append(text, capacity, "[[segment.mempool]]\nsize = %" PRIu64 "\ncount = %" PRIu64 "\n",
                    mempools->mempool[i].size, mempools->mempool[i].chunks);
}

/* iceoryx 2.0's MemPoolIntrospectionInfoContainer, which its C binding does not declare. */
struct introspection {
    struct introspected_segment {
        uint32_t id;
        struct {
            char text[33];
            uint64_t length;
        } writer_group, reader_group;
        struct {
            uint32_t used, least_free, chunks, chunk_size, payload_size;
        } mempools[MAX_MEMPOOLS];
        uint64_t pool_count;
    } segments[101]; /* the first is RouDi's own */
    uint64_t segment_count;
};

static bool read_introspection(const struct introspection *report, struct mempools *mempools)
{
    if (report->segment_count < 2 || report->segment_count > COUNT_OF(report->segments))
        return false;
    const struct group *group = getgrgid(getegid());
    const struct introspected_segment *segment = &report->segments[1];
    for (size_t i = 2; group && i < report->segment_count; i++)
        if (strncmp(report->segments[i].writer_group.text, group->gr_name, sizeof segment->writer_group.text) == 0)
            segment = &report->segments[i];
    if (segment->pool_count > MAX_MEMPOOLS)
        return false;
    mempools->count = segment->pool_count;
    for (size_t i = 0; i < mempools->count; i++)
        mempools->mempool[i] = (struct mempool){segment->mempools[i].payload_size,
                                                segment->mempools[i].chunks - segment->mempools[i].used};
    return mempools->count > 0;
}

bool mempools_query(struct mempools *mempools, uint64_t timeout_ns)
{
    iox_sub_options_t options;
    iox_sub_options_init(&options);
    options.queueCapacity = 1;
    options.historyRequest = 0; /* an old report would count chunks that are free again */
    iox_sub_t subscriber = iox_sub_init(&(iox_sub_storage_t){0}, "Introspection", "RouDi_ID", "MemPool", &options);
    const void *report = NULL;
    uint64_t deadline_ns = clock_now_ns() + MIN(timeout_ns, 3 * SECOND);
    while (iox_sub_take_chunk(subscriber, &report) != ChunkReceiveResult_SUCCESS && clock_now_ns() < deadline_ns)
        clock_sleep_ns(10 * MILLISECOND);
    bool known = report && read_introspection(report, mempools);
    iox_sub_deinit(subscriber);
    return known;
}

bool mempools_check(const struct mempools *mempools, const struct mempool_demand *demand, struct notes *warnings,
                    struct error *error)
{
    size_t fitting = 0;
    while (fitting < mempools->count && mempools->mempool[fitting].size < demand->chunk_size)
        fitting++;
    const struct mempool *mempool = &mempools->mempool[MIN(fitting, mempools->count - 1)];
    char cure[256];
    TEXT_FORMAT(
        cure, "stop that RouDi, and ddsweep starts one that fits; or give it a pool with size = %zu, count = %" PRIu64,
        round_up(demand->chunk_size, 64), demand->chunks);
    if (fitting == mempools->count)
        return fail(
            error,
            "the running RouDi's pools are too small: a sample of %s needs %s, and its largest chunk is %s\n  %s",
            size_label(demand->sample_size).text, size_label(demand->chunk_size).text, size_label(mempool->size).text,
            cure);
    if (mempool->chunks < FEWEST_CHUNKS)
        return fail(error, "the running RouDi's pools are too small: it has %" PRIu64 " free chunk%s of %s\n  %s",
                    mempool->chunks, plural(mempool->chunks), size_label(mempool->size).text, cure);
    if (mempool->chunks < demand->chunks / 2)
        notes_add(warnings,
                  "%s, because the running RouDi has only %" PRIu64 " free chunks of %s, so a sender may wait for one",
                  cure, mempool->chunks, size_label(mempool->size).text);
    return true;
}
