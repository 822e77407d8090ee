#include "transport/fastdds/tuned.h"

#include "base/os/clock.h"
#include "qos/qos.h"
#include "transport/socket_limits.h"

#include <sys/param.h>

enum {
    IP_AND_UDP_HEADERS = 48,
    SMALLEST_USUAL_MTU = 1280,
    MOST_UNACKNOWLEDGED = 2000, /* more than a closed loop sends between two heartbeats */
    QUEUE_CAPACITY = 4096,      /* for those, and for the protocol's own messages */
};

/* A stream should stay within what its receivers can buffer. A latency test should never wait for room, and in a closed
 * loop the acknowledgements bound its memory. */
static uint64_t unacknowledged_samples(const struct link_config *config)
{
    enum { STREAM_BYTES = 2 << 20, LATENCY_BYTES = 256 << 20, FEWEST = 4 };
    if (!config->streaming && !config->connections)
        return MOST_UNACKNOWLEDGED;
    uint64_t bytes = config->connections ? STREAM_BYTES : LATENCY_BYTES;
    return MIN(MAX(bytes / config->max_size, FEWEST), MOST_UNACKNOWLEDGED);
}

static void suggest_for_reliability(struct merged *merged)
{
    const struct link_config *config = &merged->spec->config;
    merged_suggest(merged, SETTING_HEARTBEAT_PERIOD, 10 * MILLISECOND);
    merged_suggest(merged, SETTING_NACK_RESPONSE_DELAY, 0);
    merged_suggest(merged, SETTING_HEARTBEAT_RESPONSE_DELAY, 0);
    if (config->qos.writer.history == QOS_KEEP_ALL)
        merged_suggest(merged, SETTING_WRITER_MAX_SAMPLES, unacknowledged_samples(config));
}

static void suggest_for_udp(struct merged *merged)
{
    const struct link_spec *spec = merged->spec;
    const struct link_config *config = &spec->config;
    unsigned mtu = spec->network->interface.mtu;
    merged_suggest(merged, SETTING_RECEIVE_BUFFER, (uint64_t)socket_buffers_for(spec).receive);
    /* The IP fragments of lost datagrams soon fill the receiving kernel's reassembly memory, and then no fragmented
     * datagram gets through. Fast DDS resends in the size in which it first sent. */
    if (config->reliable && mtu && mtu < DEFAULT_MESSAGE_BYTES)
        merged_suggest(merged, SETTING_MESSAGE_BYTES, MAX(mtu, SMALLEST_USUAL_MTU) - IP_AND_UDP_HEADERS);
}

/* A message that is still queued is overwritten when the sender's segment is full. */
static void suggest_for_memory(struct merged *merged)
{
    const struct link_config *config = &merged->spec->config;
    uint64_t message_bytes = config->max_size + MESSAGE_OVERHEAD, queued = config->depth;
    uint64_t largest_bytes = MAX(config->max_size, config->run_max_size) + MESSAGE_OVERHEAD;
    merged_suggest(merged, SETTING_QUEUE_CAPACITY, QUEUE_CAPACITY);
    if (config->zero_copy)
        return;
    if (config->connections && config->reliable)
        queued = unacknowledged_samples(config);
    merged_suggest(merged, SETTING_SEGMENT_BYTES, DEFAULT_SEGMENT_BYTES + queued * message_bytes + 2 * largest_bytes);
    /* With messages this large, Fast DDS makes fragments that no reader accepts, so every sample must fit whole. */
    if (message_bytes > DEFAULT_MESSAGE_BYTES &&
        2 * largest_bytes <= (uint64_t)merged_number(merged, SETTING_SEGMENT_BYTES, DEFAULT_SEGMENT_BYTES))
        merged_suggest(merged, SETTING_MESSAGE_BYTES, largest_bytes);
}

void fastdds_tuned_suggest(struct merged *merged)
{
    merged_suggest(merged, SETTING_LEASE, 3600 * SECOND);
    if (merged->spec->config.qos.writer.reliability == QOS_RELIABLE)
        suggest_for_reliability(merged);
    if (spec_shares_memory(merged->spec))
        suggest_for_memory(merged);
    else
        suggest_for_udp(merged);
}
