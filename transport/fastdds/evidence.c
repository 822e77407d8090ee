/* Judges from what was seen whether a link's samples took its path. */
#include "base/os/clock.h"
#include "qos/qos.h"
#include "transport/fastdds/link.h"
#include "transport/fastdds/merge.h"
#include "transport/fastdds/queues.h"
#include "transport/interface_proof.h"

#include <inttypes.h>
#include <stdio.h>

struct traffic_totals fastdds_traffic(const struct fastdds_link *link)
{
    struct traffic_totals totals = {0};
    for (size_t i = 0; link->host->watch && i < link->writer_count; i++)
        traffic_add_writer(link->host->watch, link->writer_keys[i], &totals);
    return totals;
}

/* An asynchronous writer may not have sent its last samples yet. With keep-last history it may never send some. */
static struct traffic_totals await_traffic(const struct fastdds_link *link, uint64_t written)
{
    bool sends_all = link->base.spec->config.qos.writer.history == QOS_KEEP_ALL;
    uint64_t deadline_ns = clock_now_ns() + (sends_all ? 3 * SECOND : 100 * MILLISECOND);
    struct traffic_totals sent = fastdds_traffic(link);
    while (link->is_asynchronous && sent.unicast_bytes + sent.multicast_bytes < written &&
           clock_now_ns() < deadline_ns) {
        clock_sleep_ns(MILLISECOND);
        sent = fastdds_traffic(link);
    }
    return sent;
}

static struct evidence judge_udp(struct fastdds_link *link)
{
    bool multicast = link->base.spec->config.group[0];
    const char *asked = multicast ? "multicast" : "unicast", *other = multicast ? "unicast" : "multicast";
    uint64_t written = link->written_bytes;
    struct traffic_totals sent = await_traffic(link, written);
    uint64_t right = multicast ? sent.multicast_bytes : sent.unicast_bytes;
    uint64_t wrong = multicast ? sent.unicast_bytes : sent.multicast_bytes;
    struct evidence found = evidence_make(PATH_VERIFIED, "every byte written left in UDP datagrams%s",
                                          multicast ? " to the group" : ", none multicast");
    if (wrong)
        found = evidence_make(PATH_CONTRADICTED, "%" PRIu64 " bytes of samples went by %s, and %" PRIu64 " by %s",
                              wrong, other, right, asked);
    else if (right < written)
        found = evidence_make(PATH_UNVERIFIED, "%" PRIu64 " of %" PRIu64 " bytes were seen to leave by UDP %s", right,
                              written, asked);
    return interface_proof_add(&link->base, &(struct egress_flows){.bytes = right}, found);
}

/* What the kernel lists among this process's mappings. */
struct mappings {
    size_t peer_queues;
    bool lends_shared, takes_shared;
};

static bool is_queue_of(const char *file, uint32_t number)
{
    const char *port = strstr(file, "_port");
    char *end;
    return port && strtoul(port + strlen("_port"), &end, 10) == number && *end != '_';
}

static struct mappings read_mappings(const struct link_spec *spec, const struct endpoint_facts *facts)
{
    struct mappings found = {0};
    bool has_queue[MAX_SUBSCRIBERS] = {0};
    FILE *maps = fopen("/proc/self/maps", "re");
    if (!maps)
        return found;
    for (char line[512]; fgets(line, sizeof line, maps);) {
        const char *file = strstr(line, " /dev/shm/");
        if (!file)
            continue;
        char *dash;
        uintptr_t start = strtoull(line, &dash, 16), end = strtoull(dash + 1, NULL, 16);
        bool is_pool = strstr(file, "fast_datasharing");
        found.lends_shared |= is_pool && start <= facts->last_lent && facts->last_lent < end;
        found.takes_shared |= is_pool && start <= facts->last_taken && facts->last_taken < end;
        for (size_t i = 0; i < spec->peer_count; i++)
            has_queue[i] |= is_queue_of(file, queues_number(spec, &spec->peers[i]));
    }
    fclose(maps);
    for (size_t i = 0; i < spec->peer_count; i++)
        found.peer_queues += has_queue[i];
    return found;
}

static struct evidence judge_loans(const struct endpoint_facts *facts, const struct mappings *mapped)
{
    if (facts->loans_copied)
        return evidence_make(PATH_CONTRADICTED, "Fast DDS copied %" PRIu64 " loaned sample%s, against --zero-copy",
                             facts->loans_copied, plural(facts->loans_copied));
    if (facts->last_taken && !mapped->takes_shared)
        return evidence_make(PATH_CONTRADICTED, "a sample was taken outside its writer's pool, against --zero-copy");
    if (!facts->last_taken || (facts->last_lent && !mapped->lends_shared))
        return evidence_make(PATH_UNVERIFIED, "no sample was seen in a pool of Fast DDS's data sharing");
    return evidence_make(PATH_VERIFIED, "samples were written and read in their writer's pool in /dev/shm, and none "
                                        "was serialized; Fast DDS has no socket");
}

static struct evidence judge_memory(const struct fastdds_link *link)
{
    const struct link_spec *spec = link->host->base.spec;
    struct endpoint_facts facts = fastdds_facts(link->endpoints);
    struct mappings mapped = read_mappings(spec, &facts);
    if (facts.socket_locators || !facts.memory_locators)
        return evidence_make(PATH_CONTRADICTED,
                             "Fast DDS lists %zu sockets for the endpoints, and %zu queues in memory",
                             facts.socket_locators, facts.memory_locators);
    if (mapped.peer_queues < spec->peer_count)
        return evidence_make(PATH_UNVERIFIED, "the queues of %zu of %zu peers are mapped from /dev/shm",
                             mapped.peer_queues, spec->peer_count);
    if (spec->config.zero_copy)
        return judge_loans(&facts, &mapped);
    return evidence_make(PATH_VERIFIED, "each peer's queue is mapped from /dev/shm, and Fast DDS has no socket");
}

struct evidence fastdds_evidence(struct link *base)
{
    struct fastdds_link *link = fastdds_link_of(base);
    struct evidence found = spec_shares_memory(base->spec) ? judge_memory(link) : judge_udp(link);
    /* Until this end has had a few samples, no thread need have delivered one. */
    bool is_under_way = link->written_bytes > 100 * (uint64_t)base->spec->config.max_size;
    if (found.verdict == PATH_VERIFIED && link->host->polling.wanted && !link->host->polling.seen && is_under_way)
        return evidence_make(PATH_UNVERIFIED,
                             "--wait spin was asked for, but Fast DDS's receive thread was not seen to poll");
    return found;
}
