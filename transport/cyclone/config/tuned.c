#include "transport/cyclone/config/tuned.h"

#include "transport/cyclone/config/user_config.h"
#include "transport/socket_limits.h"

#include <inttypes.h>
#include <sys/param.h>

enum {
    DEFAULT_DATAGRAM = 14720, /* Cyclone's */
    DEFAULT_FRAGMENT = 1344,
    LARGEST_DATAGRAM = 65000,
    RTPS_HEADERS = 200,
    IP_AND_UDP_HEADERS = 48,
    SMALLEST_USUAL_MTU = 1280, /* IPv6's minimum, which tunnels keep to */
};

#define put_tuned(settings, path, ...) settings_put(settings, path, CHOSEN_BY_DDSWEEP, __VA_ARGS__)

static bool user_sets(const struct link_spec *spec, const char *section)
{
    return user_config_sets(spec->middleware.config, section);
}

/* Whether the largest datagram travels as one packet. Otherwise it is cut into IP fragments, and lost with any one. */
static bool carries_datagrams_whole(const struct link_spec *spec, bool tcp)
{
    return tcp || spec->network->interface.mtu >= LARGEST_DATAGRAM + IP_AND_UDP_HEADERS;
}

void settings_put_watermarks(json_t *settings, enum chooser chooser, uint64_t bytes)
{
    settings_put(settings, "Internal/Watermarks/WhcAdaptive", chooser, "false");
    settings_put(settings, "Internal/Watermarks/WhcHigh", chooser, "%" PRIu64 "B", bytes);
    settings_put(settings, "Internal/Watermarks/WhcHighInit", chooser, "%" PRIu64 "B", bytes);
}

static uint32_t datagram_bytes(const struct link_spec *spec, bool tcp)
{
    const struct link_config *config = &spec->config;
    if (config->batch_bytes)
        return config->batch_bytes;
    if (!spec->network->interface.loopback || !carries_datagrams_whole(spec, tcp))
        return DEFAULT_DATAGRAM;
    if (!config->connections)
        return config->max_size > DEFAULT_DATAGRAM ? LARGEST_DATAGRAM : DEFAULT_DATAGRAM;
    /* Some two hundred samples spread the cost of a system call; more only fall out of the cache. */
    return (uint32_t)MIN(MAX(200 * (uint64_t)config->max_size, DEFAULT_DATAGRAM), LARGEST_DATAGRAM);
}

/* Small DDSI fragments help only retransmission, and cost reassembly. But on a lossy network a retransmission must fit
 * one frame: IP fragments of lost datagrams soon fill the receiving kernel's reassembly memory, and then no fragmented
 * datagram gets through. */
static void put_sizes(json_t *settings, const struct link_spec *spec, bool tcp)
{
    uint32_t datagram = datagram_bytes(spec, tcp);
    bool sends_bursts = spec->config.connections > 0 || datagram > DEFAULT_DATAGRAM;
    bool resends_whole = sends_bursts && carries_datagrams_whole(spec, tcp);
    if (datagram != DEFAULT_DATAGRAM)
        put_tuned(settings, "General/MaxMessageSize", "%uB", datagram);
    if (resends_whole)
        put_tuned(settings, "General/MaxRexmitMessageSize", "%uB", datagram);
    if (resends_whole || tcp || !spec->config.reliable)
        put_tuned(settings, "General/FragmentSize", "%uB",
                  MAX(datagram, DEFAULT_FRAGMENT + RTPS_HEADERS) - RTPS_HEADERS);
}

/* Cyclone drops a connection and its queued data when a read or write has stalled for two seconds. ddsweep measures
 * such a stall instead, for up to --timeout. */
static void put_tcp_timeouts(json_t *settings, const struct link_spec *spec)
{
    uint64_t half_timeout_ms = MIN(MAX(spec->timeout_ns / 2000000, 1), 3600000);
    put_tuned(settings, "TCP/ReadTimeout", "%" PRIu64 "ms", 2 * half_timeout_ms);
    put_tuned(settings, "TCP/WriteTimeout", "%" PRIu64 "ms", half_timeout_ms);
}

void tuned_put(json_t *settings, const struct link_spec *spec, bool tcp)
{
    put_tuned(settings, "Internal/HeartbeatInterval", "10ms");
    put_tuned(settings, "Internal/HeartbeatInterval[@min]", "200us");
    put_tuned(settings, "Internal/HeartbeatInterval[@minsched]", "1ms");
    put_tuned(settings, "Internal/HeartbeatInterval[@max]", "100ms");
    put_tuned(settings, "Internal/NackDelay", "5ms");
    put_tuned(settings, "Internal/MultipleReceiveThreads", "true");
    put_tuned(settings, "Internal/SocketReceiveBufferSize[@max]", "%dB", socket_buffers_for(spec).receive);
    put_tuned(settings, "Internal/WriterLingerDuration", "0s");
    put_tuned(settings, "Discovery/SPDPInterval", "10min");
    put_tuned(settings, "Discovery/LeaseDuration", "1hr");
    if (spec->config.batch)
        put_tuned(settings, "Internal/WriteBatch", "true");
    if (!user_sets(spec, "Internal/Watermarks"))
        settings_put_watermarks(settings, CHOSEN_BY_DDSWEEP,
                                MAX(1 << 20, 4 * (uint64_t)MAX(spec->config.max_size, spec->config.run_max_size)));
    if (!user_sets(spec, "General/MaxMessageSize"))
        put_sizes(settings, spec, tcp);
    if (tcp)
        put_tcp_timeouts(settings, spec);
}

uint32_t tuned_batch_limit(const struct link_spec *spec, bool tcp)
{
    bool is_users_choice =
        spec->config.batch_bytes || user_sets(spec, "General/MaxMessageSize") || user_sets(spec, "Internal/WriteBatch");
    if (!spec->config.batch || is_users_choice || carries_datagrams_whole(spec, tcp))
        return 0;
    uint32_t frame = MIN(spec->network->interface.mtu, SMALLEST_USUAL_MTU);
    return MAX(frame, 2 * RTPS_HEADERS) - IP_AND_UDP_HEADERS - RTPS_HEADERS / 2;
}
