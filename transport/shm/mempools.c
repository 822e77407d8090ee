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

struct pool_demand pool_demand_of(const ddsweep_Link *plan, size_t overhead)
{
    /* Each direction's queue can be full, and each subscriber can hold one more that the queues have dropped. */
    return (struct pool_demand){.sample_size = plan->run_max_size,
                                .chunk_size = plan->run_max_size + overhead,
                                .chunks = (2 * (uint64_t)plan->depth + plan->last_cookie + FEWEST_CHUNKS) *
                                          MAX(plan->connections, 1) * MAX(plan->topics, 1)};
}

uint64_t pools_bytes(const struct pools *pools)
{
    uint64_t bytes = MANAGEMENT_BYTES;
    for (size_t i = 0; i < pools->count; i++)
        bytes += pools->pool[i].chunks * (pools->pool[i].size + BYTES_PER_CHUNK);
    return bytes;
}

bool pools_plan(const struct pool_demand *demand, uint64_t free_bytes, struct pools *pools, struct error *error)
{
    /* The margin serves another transport's header in a later link of the same run. */
    struct pool needed = {round_up(demand->sample_size + 256, 64), demand->chunks};
    /* Where there is room, a second test can share this RouDi. */
    *pools =
        (struct pools){.pool = {{SMALL_CHUNK, needed.size > SMALL_CHUNK ? 2048 : MAX(2048, needed.chunks)}, needed},
                       .count = needed.size > SMALL_CHUNK ? 2 : 1};
    if (pools_bytes(pools) <= free_bytes / 2)
        return true;
    *pools = (struct pools){.pool = {needed}, .count = 1};
    return pools_bytes(pools) <= free_bytes ||
           fail(error,
                "/dev/shm is too small: shared memory needs %s for this test, and %s is free\n"
                "  enlarge it with: mount -o remount,size=%" PRIu64 "M /dev/shm  (in Docker: --shm-size=%" PRIu64 "m)",
                size_label(pools_bytes(pools)).text, size_label(free_bytes).text, (pools_bytes(pools) >> 20) + 64,
                (pools_bytes(pools) >> 20) + 64);
}

void pools_to_toml(const struct pools *pools, char *text, size_t capacity)
{
    text_format(text, capacity, "[general]\nversion = 1\n[[segment]]\n");
    for (size_t i = 0; i < pools->count; i++)
        text_append(text, capacity, "[[segment.mempool]]\nsize = %" PRIu64 "\ncount = %" PRIu64 "\n",
                    pools->pool[i].size, pools->pool[i].chunks);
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
        } pools[MAX_POOLS];
        uint64_t pool_count;
    } segments[101]; /* the first is RouDi's own */
    uint64_t segment_count;
};

static bool read_introspection(const struct introspection *report, struct pools *pools)
{
    if (report->segment_count < 2 || report->segment_count > COUNT_OF(report->segments))
        return false;
    const struct group *group = getgrgid(getegid());
    const struct introspected_segment *segment = &report->segments[1];
    for (size_t i = 2; group && i < report->segment_count; i++)
        if (strncmp(report->segments[i].writer_group.text, group->gr_name, sizeof segment->writer_group.text) == 0)
            segment = &report->segments[i];
    if (segment->pool_count > MAX_POOLS)
        return false;
    pools->count = segment->pool_count;
    for (size_t i = 0; i < pools->count; i++)
        pools->pool[i] =
            (struct pool){segment->pools[i].payload_size, segment->pools[i].chunks - segment->pools[i].used};
    return pools->count > 0;
}

bool pools_query(struct pools *pools, uint64_t timeout_ns)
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
    bool known = report && read_introspection(report, pools);
    iox_sub_deinit(subscriber);
    return known;
}

bool pools_check(const struct pools *pools, const struct pool_demand *demand, struct notes *warnings,
                 struct error *error)
{
    size_t fitting = 0;
    while (fitting < pools->count && pools->pool[fitting].size < demand->chunk_size)
        fitting++;
    const struct pool *pool = &pools->pool[MIN(fitting, pools->count - 1)];
    char cure[256];
    TEXT_FORMAT(
        cure, "stop that RouDi, and ddsweep starts one that fits; or give it a pool with size = %zu, count = %" PRIu64,
        round_up(demand->chunk_size, 64), demand->chunks);
    if (fitting == pools->count)
        return fail(
            error,
            "the running RouDi's pools are too small: a sample of %s needs %s, and its largest chunk is %s\n  %s",
            size_label(demand->sample_size).text, size_label(demand->chunk_size).text, size_label(pool->size).text,
            cure);
    if (pool->chunks < FEWEST_CHUNKS)
        return fail(error, "the running RouDi's pools are too small: it has %" PRIu64 " free chunk%s of %s\n  %s",
                    pool->chunks, plural(pool->chunks), size_label(pool->size).text, cure);
    if (pool->chunks < demand->chunks / 2)
        notes_add(warnings,
                  "the running RouDi has only %" PRIu64 " free chunks of %s, so a sender may wait for one; %s",
                  pool->chunks, size_label(pool->size).text, cure);
    return true;
}
