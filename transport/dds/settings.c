#include "transport/dds/settings.h"

#include "transport/dds/security.h"
#include "transport/socket_limits.h"

#include <inttypes.h>
#include <sys/param.h>

/* Cyclone keeps one configuration for each domain id in a process. */
enum { FURTHER_LOCAL_IDS = 2000, MAX_SECURED_ID = 230 };

struct settings {
    char xml[2048 + sizeof(struct security)];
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

/* Cyclone drops a connection, with all that is in it, when a read or write has stalled for two seconds. A stall is
 * something to measure, until the user's patience ends. */
static void add_tcp(struct settings *settings, const struct link_spec *spec)
{
    uint64_t patience_ms = MIN(MAX(spec->timeout_ns / 2000000, 1), 3600000);
    TEXT_APPEND(settings->xml,
                "<TCP><Port>%u</Port><NoDelay>%s</NoDelay><ReadTimeout>%" PRIu64 "ms</ReadTimeout>"
                "<WriteTimeout>%" PRIu64 "ms</WriteTimeout></TCP>",
                spec_own_port(spec), spec->plan.tcp_delay ? "false" : "true", 2 * patience_ms, patience_ms);
}

/* The security plugins hold this id, and not the one on the wire, against documents that cannot name a high one. */
static uint32_t local_id(const struct link_spec *spec)
{
    uint32_t connection = spec->plan.connection;
    if (!spec->plan.protection)
        return connection ? FURTHER_LOCAL_IDS + connection : spec->place->domain_id;
    uint32_t first = MIN(spec->place->domain_id, MAX_SECURED_ID);
    return connection == 0 ? first : connection == first ? 0 : connection;
}

static bool open_secured(struct domain *domain, const struct link_spec *spec, const struct domain_setup *setup,
                         struct settings *settings, struct error *error)
{
    struct security security;
    bool has_credentials = security_open(&security, spec, setup->tls, error);
    TEXT_APPEND(settings->xml, "%s", security.xml);
    bool open = has_credentials && domain_open(domain, setup, error);
    security_close(&security);
    if (has_credentials && !open && spec->plan.protection)
        error_hint(error, "%s must have issued %s and signed the documents; or " CREDENTIALS_CURE,
                   spec->credentials->authority, spec->credentials->certificate);
    else if (has_credentials && !open && setup->tcp)
        error_hint(error, "if TCP port %u is taken, choose another --domain-id or --port", setup->port);
    return open && (!setup->tls || domain->has_tls ||
                    fail(error, "Cyclone DDS did not take up TLS\n  check any --cyclone-config"));
}

bool dds_open_data_domain(struct domain *domain, const struct link_spec *spec, enum route route, struct error *error)
{
    struct settings settings = {""};
    add_internals(&settings, spec);
    /* Our fragments would overrun a datagram size that the user's own settings choose. */
    bool user_sizes = spec->cyclone_config && strcasestr(spec->cyclone_config, "MaxMessageSize");
    if (spec->plan.connections && (!user_sizes || spec->plan.fragment_bytes)) /* a throughput test */
        add_stream_sizes(&settings, spec);
    else if ((!spec->plan.reliable || route_is_tcp(route)) &&
             !user_sizes) /* small fragments only serve resending, and must be reassembled */
        TEXT_APPEND(settings.xml, "<General><FragmentSize>14520B</FragmentSize></General>");
    if (spec->may_restart && (route == ROUTE_UNICAST || route == ROUTE_MULTICAST))
        TEXT_APPEND(settings.xml, "<Discovery><LeaseDuration>2s</LeaseDuration></Discovery>");
    if (route_is_tcp(route))
        add_tcp(&settings, spec);
    if (route == ROUTE_MULTICAST)
        add_multicast(&settings, spec);
    if (route == ROUTE_SHARED_MEMORY)
        add_shared_memory(&settings, spec);
    else if (!route_is_tcp(route) || spec->plan.send_buffer || spec->plan.receive_buffer)
        socket_warn_of_limits(spec);
    union address peers[MAX_SUBSCRIBERS];
    for (size_t i = 0; i < spec->peer_count; i++)
        peers[i] = spec_address(spec, &spec->peers[i]);
    struct domain_setup setup = {
        .local_id = local_id(spec),
        .place = spec->place,
        .family = spec_family(spec),
        .tcp = route_is_tcp(route),
        .tls = route == ROUTE_TLS,
        .port = spec_own_port(spec),
        .peers = peers,
        .peer_count = spec->peer_count,
        .group_port = route == ROUTE_MULTICAST ? spec->self.group_port : 0,
        .settings = settings.xml,
        .user_settings = spec->cyclone_config,
    };
    return (setup.tcp || socket_await_port(spec, error)) && open_secured(domain, spec, &setup, &settings, error);
}
