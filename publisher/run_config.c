#include "publisher/run_config.h"

#include "qos/qos.h"
#include "transport/wire.h"

#include <sys/param.h>

const char *const reliability_names[] = {"best-effort", "reliable", "both", NULL};

int run_config_family(const struct run_config *config)
{
    union address group;
    if (config->transport->family != AF_UNSPEC)
        return config->transport->family;
    return config->ping_group && address_parse(config->ping_group, &group) ? address_family(&group)
                                                                           : config->network.family;
}

static uint32_t largest_size(const struct run_config *config)
{
    uint64_t largest = SAMPLE_MIN_SIZE;
    for (size_t i = 0; i < config->size_count; i++)
        largest = MAX(largest, config->sizes[i]);
    return (uint32_t)(largest * MAX(config->flow.pack, 1));
}

/* A participant's buffers, windows and shared memory are sized for its first link, and must hold the loads too. */
static uint32_t largest_with_loads(const struct run_config *config)
{
    uint32_t largest = largest_size(config);
    for (size_t i = 0; i < config->load_count; i++)
        largest = MAX(largest, config->loads[i].size);
    return largest;
}

/* The depth of a shared-memory queue. In a closed loop, a lone echoer is never more than a sample behind. Any other
 * receiver can lag, and gets as deep a queue as memory allows. */
static uint32_t queue_depth(const struct run_config *config)
{
    enum { SHALLOW = 16, DEEPEST = 256, FEWEST = 4, QUEUE_BYTES = 32 << 20 };
    if (config->qos.reader.depth > 0)
        return (uint32_t)MIN(config->qos.reader.depth, DEEPEST);
    if (config->stream.output_buffers)
        return MIN(config->stream.output_buffers, DEEPEST);
    return MIN(config->subscribers > 1 || config->rate || config->throughput || config->load_count ? DEEPEST : SHALLOW,
               MAX(QUEUE_BYTES / largest_with_loads(config), FEWEST));
}

/* Of the keep-last history that shared memory gets unless the user states another; 0 where it needs none. */
static uint32_t default_depth(const struct run_config *config, const struct link_config *link)
{
    bool is_repaired = link->reliable && !link->zero_copy && transport_repairs_memory(config->transport);
    return (config->transport->traits & SHARES_MEMORY) && !is_repaired ? link->depth : 0;
}

struct link_config run_config_link(const struct run_config *config, enum reliability reliability)
{
    struct link_config link = {
        .first_cookie = 1,
        .last_cookie = config->subscribers,
        .echoer = config->subscribers,
        .reliable = reliability == RELIABLE,
        .ipv6 = run_config_family(config) == AF_INET6,
        .wait = config->wait,
        .streaming = config->rate > 0 || config->throughput,
        .connections = config->connections,
        .topics = config->stream.topics,
        .instances = config->stream.instances,
        .loss_ppm = config->stream.loss_ppm,
        .batch = config->stream.batch,
        .batch_bytes = config->stream.batch_bytes,
        .fragment_bytes = config->stream.fragment_bytes,
        .output_buffers = config->stream.output_buffers,
        .tcp_delay = config->wrapping.tcp_delay,
        .protection = config->wrapping.protection,
        .compression = config->wrapping.compression,
        .compression_level = config->wrapping.compression_level,
        .payload = config->wrapping.payload,
        .touch = config->touch,
        .zero_copy = config->zero_copy,
        .typed = config->type != NULL,
        .max_size = largest_with_loads(config),
        .run_max_size = largest_with_loads(config),
        .depth = queue_depth(config),
        .send_buffer = config->send_buffer,
        .receive_buffer = config->receive_buffer,
        .multicast_ttl = config->multicast_ttl,
        .publisher = network_endpoint(&config->network, PUBLISHER_COOKIE, config->echo_group),
    };
    TEXT_COPY(link.transport, config->transport->name);
    TEXT_COPY(link.group, config->ping_group ? config->ping_group : "");
    link.qos = qos_complete(&config->qos, link.reliable, default_depth(config, &link));
    return link;
}

struct link_config run_config_load_link(const struct run_config *config, const struct link_config *measured,
                                        size_t index)
{
    const struct load_config *load = &config->loads[index];
    struct link_config link = *measured;
    link.max_size = load->size;
    if (load->has_own_qos) {
        link.reliable = load->reliable;
        link.qos = qos_complete(&load->qos, link.reliable, default_depth(config, &link));
    }
    return link;
}

struct link_spec run_config_spec(const struct run_config *config, enum reliability reliability)
{
    struct link_spec spec = {.config = run_config_link(config, reliability),
                             .timeout_ns = config->timeout_ns,
                             .network = &config->network,
                             .middleware = config->middleware};
    spec.self = spec.config.publisher;
    return spec;
}

ddsweep_Plan run_config_summary(const struct run_config *config)
{
    ddsweep_Plan summary = {
        .connections = config->connections,
        .publisher = endpoint_to_wire(network_endpoint(&config->network, PUBLISHER_COOKIE, config->echo_group)),
        .num_iter = config->run_time_ns ? 0 : config->iterations,
        .min_size = UINT64_MAX,
        .max_size = largest_size(config),
        .timeout_ns = config->timeout_ns,
        .multicast = config->ping_group != NULL};
    for (size_t i = 0; i < config->size_count; i++)
        summary.min_size = MIN(summary.min_size, config->sizes[i]);
    TEXT_COPY(summary.test, config->throughput ? "throughput" : "latency");
    TEXT_COPY(summary.transport, config->transport->name);
    TEXT_COPY(summary.reliability, reliability_names[config->reliability]);
    return summary;
}
