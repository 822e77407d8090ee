#include "publisher/run_config.h"

#include "qos/qos.h"

#include <sys/param.h>

const char *const reliability_names[] = {"best-effort", "reliable", "both", NULL};

int plan_family(const struct plan *plan)
{
    union address group;
    if (plan->transport->family != AF_UNSPEC)
        return plan->transport->family;
    return plan->ping_group && address_parse(plan->ping_group, &group) ? address_family(&group) : plan->place.family;
}

static uint32_t largest_size(const struct plan *plan)
{
    uint64_t largest = SAMPLE_MIN_SIZE;
    for (size_t i = 0; i < plan->size_count; i++)
        largest = MAX(largest, plan->sizes[i]);
    return (uint32_t)(largest * MAX(plan->flow.pack, 1));
}

/* In a closed loop, a lone echoer is never more than a sample behind. Others can lag, and get as deep a queue as memory
 * allows. */
static uint32_t queue_depth(const struct plan *plan)
{
    enum { SHALLOW = 16, DEEPEST = 256, FEWEST = 4, QUEUE_BYTES = 32 << 20 };
    if (plan->qos.reader.depth > 0)
        return (uint32_t)MIN(plan->qos.reader.depth, DEEPEST);
    if (plan->stream.output_buffers)
        return MIN(plan->stream.output_buffers, DEEPEST);
    return MIN(plan->subscribers > 1 || plan->rate || plan->throughput ? DEEPEST : SHALLOW,
               MAX(QUEUE_BYTES / largest_size(plan), FEWEST));
}

ddsweep_Link plan_link(const struct plan *plan, enum reliability reliability)
{
    ddsweep_Link link = {
        .first_cookie = 1,
        .last_cookie = plan->subscribers,
        .echoer = plan->subscribers,
        .reliable = reliability == RELIABLE,
        .ipv6 = plan_family(plan) == AF_INET6,
        .spin = plan->spin,
        .streaming = plan->rate > 0 || plan->throughput,
        .connections = plan->connections,
        .topics = plan->stream.topics,
        .instances = plan->stream.instances,
        .loss_ppm = plan->stream.loss_ppm,
        .batch = plan->stream.batch,
        .batch_bytes = plan->stream.batch_bytes,
        .fragment_bytes = plan->stream.fragment_bytes,
        .output_buffers = plan->stream.output_buffers,
        .tcp_delay = plan->wrapping.tcp_delay,
        .protection = plan->wrapping.protection,
        .compression = plan->wrapping.compression,
        .compression_level = plan->wrapping.compression_level,
        .payload = plan->wrapping.payload,
        .touch = plan->touch,
        .zero_copy = plan->zero_copy,
        .max_size = largest_size(plan),
        .run_max_size = largest_size(plan),
        .depth = queue_depth(plan),
        .send_buffer = plan->send_buffer,
        .receive_buffer = plan->receive_buffer,
        .multicast_ttl = plan->multicast_ttl,
        .publisher = place_endpoint(&plan->place, PUBLISHER_COOKIE, plan->echo_group),
    };
    TEXT_COPY(link.transport, plan->transport->name);
    TEXT_COPY(link.group, plan->ping_group ? plan->ping_group : "");
    link.qos = qos_complete(&plan->qos, link.reliable, plan->transport->traits & SHARES_MEMORY ? link.depth : 0);
    return link;
}

ddsweep_Plan plan_summary(const struct plan *plan)
{
    ddsweep_Plan summary = {.connections = plan->connections,
                            .publisher = place_endpoint(&plan->place, PUBLISHER_COOKIE, plan->echo_group),
                            .num_iter = plan->iterations,
                            .min_size = UINT64_MAX,
                            .max_size = largest_size(plan),
                            .timeout_ns = plan->timeout_ns,
                            .multicast = plan->ping_group != NULL};
    for (size_t i = 0; i < plan->size_count; i++)
        summary.min_size = MIN(summary.min_size, plan->sizes[i]);
    TEXT_COPY(summary.test, plan->throughput ? "throughput" : "latency");
    TEXT_COPY(summary.transport, plan->transport->name);
    TEXT_COPY(summary.reliability, reliability_names[plan->reliability]);
    return summary;
}
