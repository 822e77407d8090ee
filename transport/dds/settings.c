#include "transport/dds/settings.h"

#include "transport/socket_limits.h"

#include <inttypes.h>
#include <sys/param.h>

struct settings {
    char xml[2048];
};

static void add_internals(struct settings *settings, const struct link_spec *spec)
{
    struct socket_buffers buffers = socket_buffers_for(spec);
    uint64_t unacknowledged = MAX(1 << 20, 4 * (uint64_t)spec->plan.max_size);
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
    TEXT_APPEND(settings->xml, "</Internal>");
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
        .local_id = spec->place->domain_id,
        .place = spec->place,
        .family = spec_family(spec),
        .port = spec->self.port,
        .peers = peers,
        .peer_count = spec->peer_count,
        .group_port = route == ROUTE_MULTICAST ? place_group_port(spec->place->domain_id, spec->self.cookie) : 0,
        .settings = settings.xml,
        .user_settings = spec->cyclone_config,
    };
    return socket_await_port(spec, error) && domain_open(domain, &setup, error);
}
