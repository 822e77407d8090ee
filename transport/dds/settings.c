#include "transport/dds/settings.h"

#include "transport/socket_limits.h"

#include <inttypes.h>
#include <sys/param.h>

/* Cyclone keeps one configuration for each domain id in a process. */
enum { FURTHER_LOCAL_IDS = 2000 };

struct settings {
    char xml[2048];
};

static void add_internals(struct settings *settings, const struct link_spec *spec)
{
    struct socket_buffers buffers = socket_buffers_for(spec);
    uint64_t unacknowledged = MAX(1 << 20, 4 * (uint64_t)spec->plan.max_size);
    if (spec->plan.output_buffers)
        unacknowledged = MIN(MAX((uint64_t)spec->plan.output_buffers * spec->plan.max_size, 2048), INT32_MAX);
    TEXT_APPEND(settings->xml,
                "<Internal><MultipleReceiveThreads>true</MultipleReceiveThreads>"
                "<HeartbeatInterval min='200us' minsched='1ms' max='100ms'>10ms</HeartbeatInterval>"
                "<NackDelay>5ms</NackDelay>"
                "<Watermarks><WhcAdaptive>false</WhcAdaptive><WhcHigh>%" PRIu64 "B</WhcHigh>"
                "<WhcHighInit>%" PRIu64 "B</WhcHighInit></Watermarks>"
                "<SocketReceiveBufferSize max='%dB'/>",
                unacknowledged, unacknowledged, buffers.receive);
    if (buffers.send)
        TEXT_APPEND(settings->xml, "<SocketSendBufferSize min='0B' max='%dB'/>", buffers.send);
    TEXT_APPEND(settings->xml, "<WriteBatch>%s</WriteBatch></Internal>", spec->plan.batch ? "true" : "false");
}

/* Loopback carries 64 KiB whole. A real network would cut such a datagram in 45, and lose it with any of them. */
static void add_stream_sizes(struct settings *settings, const struct link_spec *spec)
{
    const ddsweep_Link *plan = &spec->plan;
    /* Some two hundred samples spread the cost of a system call; more only fall out of the cache. */
    uint32_t fitting =
        spec->place->interface.loopback ? (uint32_t)MIN(MAX(200 * (uint64_t)plan->max_size, 14720), 65000) : 14720;
    uint32_t datagram = plan->batch_bytes ? plan->batch_bytes : fitting;
    uint32_t fragment = plan->fragment_bytes ? plan->fragment_bytes : MAX(datagram - 200, 1344);
    TEXT_APPEND(settings->xml,
                "<General><MaxMessageSize>%uB</MaxMessageSize><MaxRexmitMessageSize>%uB</MaxRexmitMessageSize>"
                "<FragmentSize>%uB</FragmentSize></General>",
                datagram, datagram, MAX(fragment, 1025));
}

static void add_multicast(struct settings *settings, const struct link_spec *spec)
{
    union address group = spec_group(spec, &spec->self);
    TEXT_APPEND(settings->xml,
                "<General><MulticastTimeToLive>%u</MulticastTimeToLive></General>"
                "<Discovery><DefaultMulticastAddress>%s</DefaultMulticastAddress></Discovery>",
                spec->plan.multicast_ttl, address_label(&group).text);
}

/* Cyclone would take the interface's MAC address as the sign of a shared host, and iceoryx knows no domains. The ends
 * have already proved that they share a RouDi, so both get names that belong to this link alone. */
static void add_shared_memory(struct settings *settings, const struct link_spec *spec)
{
    TEXT_APPEND(settings->xml,
                "<SharedMemory><Enable>true</Enable><LogLevel>off</LogLevel>"
                "<Locator>0:0:0:0:0:0:0:0:0:0:0:0:0:0:0:1</Locator>"
                "<Prefix>ddsweep-%" PRIx64 "-%u</Prefix></SharedMemory>",
                spec->run_id, spec->plan.number);
}

bool dds_open_data_domain(struct domain *domain, const struct link_spec *spec, enum route route, struct error *error)
{
    struct settings settings = {""};
    add_internals(&settings, spec);
    /* Our fragments would overrun a datagram size that the user's own settings choose. */
    bool user_sizes = spec->cyclone_config && strcasestr(spec->cyclone_config, "MaxMessageSize");
    if (spec->plan.connections && (!user_sizes || spec->plan.fragment_bytes)) /* a throughput test */
        add_stream_sizes(&settings, spec);
    else if (!spec->plan.reliable && !user_sizes) /* small fragments only serve resending, and must be reassembled */
        TEXT_APPEND(settings.xml, "<General><FragmentSize>14520B</FragmentSize></General>");
    if (route == ROUTE_MULTICAST)
        add_multicast(&settings, spec);
    if (route == ROUTE_SHARED_MEMORY)
        add_shared_memory(&settings, spec);
    else
        socket_warn_of_limits(spec);
    union address peers[MAX_SUBSCRIBERS];
    for (size_t i = 0; i < spec->peer_count; i++)
        peers[i] = spec_address(spec, &spec->peers[i]);
    struct domain_setup setup = {
        .local_id = spec->plan.connection ? FURTHER_LOCAL_IDS + spec->plan.connection : spec->place->domain_id,
        .place = spec->place,
        .family = spec_family(spec),
        .port = spec_own_port(spec),
        .peers = peers,
        .peer_count = spec->peer_count,
        .group_port = route == ROUTE_MULTICAST ? spec->self.group_port : 0,
        .settings = settings.xml,
        .user_settings = spec->cyclone_config,
    };
    return socket_await_port(spec, error) && domain_open(domain, &setup, error);
}
