#include "transport/transport.h"

#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "base/os/drops.h"
#include "base/os/watchdog.h"
#include "base/parts.h"
#include "build_config.h"
#include "transport/catalogue.h"
#include "transport/compression.h"
#include "transport/interface_proof.h"
#include "transport/modules/module.h"
#include "transport/resource_check.h"

#include <stdarg.h>
#include <stdio.h>
#include <sys/param.h>

const char *const protection_names[] = {"none", "sign", "encrypt", NULL};
const char *const compression_names[] = {"none", "zlib", "lz4", NULL};

const struct transport *const transports[] = {
    &udp_transport,       &udp6_transport,
    &multicast_transport, &shmem_transport,
    &tcp_transport,       &tls_transport,
    &websocket_transport, &websocket_tls_transport,
    &iceoryx_transport,   &ring_transport,
    &raw_udp_transport,   &raw_tcp_transport,
    &null_transport,      NULL,
};

static const struct transport *find_among(const struct transport *const *list, const char *name)
{
    for (; *list; list++)
        if (text_is((*list)->name, name))
            return *list;
    return NULL;
}

const struct transport *transport_find(const char *name)
{
    return find_among(transports, name);
}

const struct transport *transport_choose(enum middleware_id id, const char *name, struct error *error)
{
    const struct transport *const *list = transports;
    if (id != MIDDLEWARE_CYCLONE) {
        const struct module *module = module_load(id, error);
        if (!module)
            return NULL;
        list = module->transports;
    }
    const struct transport *found = find_among(list, name);
    if (found)
        return found;
    char known[256] = "";
    for (; *list; list++)
        TEXT_APPEND(known, "%s%s", known[0] ? ", " : "", (*list)->name);
    refuse(error, "ddsweep cannot run %s over %s\n  with --middleware %s, give --transport one of: %s",
           middleware_titles[id], name, middleware_names[id], known);
    return NULL;
}

static const struct transport *choose_for(const struct link_spec *spec, struct error *error)
{
    const struct transport *built_in = transport_find(spec->config.transport);
    if (built_in && !(built_in->traits & IS_MIDDLEWARE))
        return built_in;
    return transport_choose(spec->middleware.id, spec->config.transport, error);
}

const struct transport *spec_transport(const struct link_spec *spec)
{
    return choose_for(spec, &(struct error){0});
}

bool transport_check_built(const struct transport *transport, struct error *error)
{
    struct label asked;
    TEXT_FORMAT(asked.text, "the transport %s", transport->name);
    if (transport == &websocket_transport || transport == &websocket_tls_transport)
        return part_require(PART_WEBSOCKET, asked.text, error);
    if (transport == &shmem_transport && !CYCLONE_HAS_SHM)
        return refuse(error,
                      "the transport shmem needs a Cyclone DDS that was built with iceoryx, and this one was not\n"
                      "  build ddsweep against one that was, such as Debian's or ROS 2's; or use --transport ring");
    if (transport == &shmem_transport || transport == &iceoryx_transport)
        return part_require(PART_ICEORYX, asked.text, error);
    return true;
}

static bool check_addresses(const struct link_spec *spec, struct error *error)
{
    union address own = spec_address(spec, &spec->self), group = spec_group(spec, &spec->self);
    const char *version = spec->config.ipv6 ? "IPv6" : "IPv4";
    if (address_family(&own) == AF_UNSPEC)
        return fail(error, "%s needs %s, but %s has no such address\n  choose another --nic, or --transport %s",
                    spec->config.transport, version, spec->network->interface.name, spec->config.ipv6 ? "udp" : "udp6");
    for (size_t i = 0; i < spec->peer_count; i++) {
        union address peer = spec_address(spec, &spec->peers[i]);
        if (address_family(&peer) == AF_UNSPEC)
            return fail(error, "%s needs %s, but subscriber %u has no such address\n  give it another --nic",
                        spec->config.transport, version, spec->peers[i].cookie);
    }
    if (spec->config.group[0] && address_family(&group) != spec_family(spec))
        return fail(error, "the group %s is not %s\n  give --mcast-rcv-addr one that is", address_label(&group).text,
                    version);
    return !spec->config.group[0] || spec->network->interface.multicast ||
           fail(error, "%s cannot multicast\n  choose another --nic, or: ip link set %s multicast on",
                spec->network->interface.name, spec->network->interface.name);
}

static bool check_payload(const struct link_spec *spec, struct error *error)
{
    uint32_t own = spec->pattern ? spec->pattern->id : PATTERN_ZEROS;
    return own == spec->config.payload || (own == PATTERN_ZEROS && spec->config.payload == PATTERN_RANDOM) ||
           fail(error, "the ends disagree on the payload, so the two directions would not compress alike\n"
                       "  give each subscriber the publisher's --payload, and a copy of any file");
}

void spec_adapt(struct link_spec *spec)
{
    const struct transport *transport = spec_transport(spec);
    if (transport->adapt)
        transport->adapt(spec);
}

json_t *spec_describe_middleware(const struct link_spec *spec)
{
    const struct transport *transport = spec_transport(spec);
    return transport->describe ? transport->describe(spec) : NULL;
}

struct link *link_open(struct link_spec *spec, struct error *error)
{
    const struct transport *transport = choose_for(spec, error);
    if (!transport || spec->config.max_size < SAMPLE_MIN_SIZE || spec->config.max_size > transport->max_size) {
        fail(error, "this ddsweep cannot carry %u bytes over '%s'\n  use the same version at both ends",
             spec->config.max_size, spec->config.transport);
        return NULL;
    }
    if (!transport_check_built(transport, error) || (transport->check && !transport->check(spec, error)))
        return NULL;
    if (!check_addresses(spec, error) || !check_payload(spec, error) || !resource_check_link(transport, spec, error))
        return NULL;
    spec_adapt(spec);
    if (transport->traits & USES_SOCKETS)
        interface_proof_warn_of_loopback(spec);
    watchdog_arm(spec->timeout_ns, "opening the transport; if a RouDi is running, it may be stuck: restart it");
    cpu_set_t before = cpu_allowed();
    spec_bind_thread(spec); /* the threads that it starts inherit this */
    struct link *link =
        spec->config.compression ? compression_open(transport, spec, error) : transport->open(spec, error);
    sched_setaffinity(0, sizeof before, &before);
    if (link && (transport->traits & SHARES_MEMORY))
        watchdog_periodic_begin(MAX(spec->timeout_ns, 4 * SECOND));
    watchdog_disarm();
    if (link) {
        if (!spec->config.compression)
            link->transport = transport;
        if (spec->config.payload == PATTERN_RANDOM)
            pattern_load(&link->own_pattern, "random", error);
        if (link->own_pattern.id)
            link->pattern = &link->own_pattern;
        else
            link->pattern = spec->config.payload ? spec->pattern : NULL;
        pthread_mutex_init(&link->send_lock, NULL);
    }
    return link;
}

void link_close(struct link *link)
{
    /* A peer that died with one of iceoryx's locks never gives it back, so a long --timeout would not help. */
    bool shares = spec_transport(link->spec)->traits & SHARES_MEMORY;
    watchdog_arm(MIN(link->spec->timeout_ns, shares ? 4 * SECOND : NEVER), "closing the transport");
    struct pattern own = link->own_pattern; /* the handler may use it until the link is closed */
    link->transport->close(link);
    pattern_free(&own);
    if (shares)
        watchdog_periodic_end();
    watchdog_disarm();
}

json_t *spec_read_drops(const struct link_spec *spec, uint64_t resent_bytes)
{
    if (!(spec_transport(spec)->traits & USES_SOCKETS))
        return NULL;
    return drops_read(spec->network->interface.name, resent_bytes);
}

bool link_ready(struct link *link)
{
    return !link->transport->ready || link->transport->ready(link);
}

void spec_bind_thread(const struct link_spec *spec)
{
    if (spec->cpus && CPU_COUNT(spec->cpus) > 0)
        sched_setaffinity(0, sizeof *spec->cpus, spec->cpus);
}

uint16_t spec_own_port(const struct link_spec *spec)
{
    return (uint16_t)(spec->self.port + spec->config.port_offset);
}

static union address locate(const struct link_spec *spec, const char *text, uint16_t port)
{
    union address address;
    if (address_parse(text, &address) && address_family(&address) == AF_INET6)
        address.v6.sin6_scope_id = spec->network->interface.index;
    return address_with_port(address, port);
}

union address spec_address(const struct link_spec *spec, const struct endpoint *endpoint)
{
    return locate(spec, spec->config.ipv6 ? endpoint->ipv6 : endpoint->ipv4,
                  (uint16_t)(endpoint->port + spec->config.port_offset));
}

union address spec_group(const struct link_spec *spec, const struct endpoint *endpoint)
{
    const char *group = spec->config.group[0] && endpoint->group[0] ? endpoint->group : spec->config.group;
    return locate(spec, group, endpoint->group_port);
}

struct evidence evidence_make(enum path_verdict verdict, const char *format, ...)
{
    struct evidence evidence = {.verdict = verdict};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(evidence.text, sizeof evidence.text, format, arguments);
    va_end(arguments);
    return evidence;
}
