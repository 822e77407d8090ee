#include "transport/cyclone/config/merge.h"

#include "base/number.h"
#include "base/versions.h"
#include "transport/cyclone/config/ownership.h"
#include "transport/cyclone/config/tuned.h"
#include "transport/cyclone/config/user_config.h"
#include "transport/cyclone/internals/release.h"

#include <inttypes.h>
#include <sys/param.h>

enum { SMALLEST_FRAGMENT = 1025, DEFAULT_MULTICAST_TTL = 1 };

struct merge {
    const struct link_spec *spec;
    enum route route;
    json_t *settings, *not_applied;
};

/* Whether a setting that ddsweep owns has, on this link, the value that the user wrote. */
static bool is_in_force(const struct merge *merge, const char *path, const json_t *setting)
{
    const json_t *written = merge->spec->middleware.config->settings;
    bool tcp = route_is_tcp(merge->route), ipv6 = merge->spec->config.ipv6;
    const struct {
        const char *path;
        bool is_on;
    } switches[] = {{"SharedMemory/Enable", merge->route == ROUTE_SHARED_MEMORY},
                    {"SSL/Enable", merge->route == ROUTE_TLS},
                    {"TCP/Enable", tcp},
                    {"General/UseIPv6", ipv6},
                    {"General/AllowMulticast", merge->route == ROUTE_MULTICAST}};
    if (text_is(path, "General/AllowMulticast") && !settings_have(written, path, "false"))
        return false; /* any other value allows more than is used */
    for (size_t i = 0; i < COUNT_OF(switches); i++)
        if (text_is(path, switches[i].path))
            return settings_have(written, path, "true") == switches[i].is_on;
    if (text_is(path, "General/Interfaces/PubSubMessageExchange[@type]"))
        return merge->route == ROUTE_SHARED_MEMORY && settings_have(written, path, "iox");
    if (!text_is(path, "General/Transport"))
        return false;
    struct label transport;
    TEXT_FORMAT(transport.text, "%s%s", tcp ? "tcp" : "udp", ipv6 ? "6" : "");
    return settings_have(written, path, transport.text) ||
           (!tcp && json_is_true(json_object_get(setting, "is_default")));
}

static void put_configuration(struct merge *merge)
{
    const struct user_config *config = merge->spec->middleware.config;
    const char *path;
    json_t *setting;
    json_array_extend(merge->not_applied, config->not_applied);
    json_object_foreach(config->settings, path, setting) {
        const char *value = settings_value(config->settings, path);
        const char *reason = ownership_reason(path, value, merge->spec->config.protection);
        if (!reason)
            settings_put(merge->settings, path, CHOSEN_BY_USER, "%s", value);
        else if (!is_in_force(merge, path, setting))
            settings_list_not_applied(merge->not_applied, path, value, "%s", reason);
    }
}

/* Applies `stronger` and frees it. Each of the user's settings that it replaces is listed as not applied. */
static void override(struct merge *merge, json_t *stronger, const char *reason)
{
    const char *path;
    json_t *setting;
    json_object_foreach(stronger, path, setting) {
        const char *value = settings_value(merge->settings, path);
        bool is_users = settings_is_users(merge->settings, path);
        if (is_users && settings_have(stronger, path, value))
            continue;
        if (is_users)
            settings_list_not_applied(merge->not_applied, path, value, "%s", reason);
        json_object_set(merge->settings, path, setting);
    }
    json_decref(stronger);
}

static void put_size_option(struct merge *merge, const char *option, const char *path, uint32_t bytes)
{
    if (!bytes)
        return;
    json_t *setting = json_object();
    settings_put(setting, path, CHOSEN_BY_USER, "%uB", bytes);
    if (path_is_within(path, "Internal/SocketSendBufferSize")) /* Cyclone would insist on 64 KiB */
        settings_put(setting, "Internal/SocketSendBufferSize[@min]", CHOSEN_BY_USER, "0B");
    struct label reason;
    TEXT_FORMAT(reason.text, "%s overrides it", option);
    override(merge, setting, reason.text);
}

static void put_options(struct merge *merge)
{
    const struct middleware *middleware = &merge->spec->middleware;
    const struct link_config *config = &merge->spec->config;
    put_size_option(merge, "--recv-buf-size", "Internal/SocketReceiveBufferSize[@max]", config->receive_buffer);
    put_size_option(merge, "--send-buf-size", "Internal/SocketSendBufferSize[@max]", config->send_buffer);
    put_size_option(merge, "--high-water-mark", "General/MaxMessageSize", config->batch_bytes);
    put_size_option(merge, "--max-fragment-size", "General/FragmentSize",
                    config->fragment_bytes ? MAX(config->fragment_bytes, SMALLEST_FRAGMENT) : 0);
    if (config->output_buffers) {
        json_t *watermarks = json_object();
        settings_put_watermarks(watermarks, middleware->chose_output_buffers ? CHOSEN_BY_DDSWEEP : CHOSEN_BY_USER,
                                MIN(MAX((uint64_t)config->output_buffers * config->max_size, 2048), INT32_MAX));
        override(merge, watermarks, "--output-bufs overrides it");
    }
    if (middleware->direct_write && settings_have(merge->settings, "Internal/WriteBatch", "true")) {
        json_t *unbatched = json_object();
        settings_put(unbatched, "Internal/WriteBatch", CHOSEN_BY_USER, "false");
        override(merge, unbatched, "--direct-write overrides it");
    }
    if (merge->route == ROUTE_MULTICAST && config->multicast_ttl != DEFAULT_MULTICAST_TTL) {
        json_t *hops = json_object();
        settings_put(hops, "General/MulticastTimeToLive", CHOSEN_BY_USER, "%u", config->multicast_ttl);
        override(merge, hops, "--multicast-ttl overrides it");
    }
}

/* Cyclone would use the interface's MAC address to tell that two ends share a host, and iceoryx has no domains. The
 * ends have already proved that they share a RouDi, so set a fixed locator, and a prefix that is unique to this
 * link. */
static void put_shared_memory(json_t *settings, const struct link_spec *spec)
{
    settings_put(settings, "SharedMemory/Enable", CHOSEN_BY_USER, "true");
    settings_put(settings, "SharedMemory/Locator", CHOSEN_FOR_ADDRESSING, "%s",
                 CYCLONE_FROM_11 ? "00000000000000000000000000000001" : "0:0:0:0:0:0:0:0:0:0:0:0:0:0:0:1");
    settings_put(settings, "SharedMemory/Prefix", CHOSEN_FOR_ADDRESSING, "ddsweep-%" PRIx64 "-%u", spec->run_id,
                 spec->config.number);
}

static void put_needs_of_link(struct merge *merge)
{
    const struct link_spec *spec = merge->spec;
    union address group = spec_group(spec, &spec->self);
    if (merge->route == ROUTE_MULTICAST)
        settings_put(merge->settings, "Discovery/DefaultMulticastAddress", CHOSEN_FOR_ADDRESSING, "%s",
                     address_label(&group).text);
    if (merge->route == ROUTE_SHARED_MEMORY)
        put_shared_memory(merge->settings, spec);
    if (route_is_tcp(merge->route))
        settings_put(merge->settings, "TCP/Port", CHOSEN_FOR_ADDRESSING, "%u", spec_own_port(spec));
    /* Cyclone's own setting does not reach the socket, so tcp.c does what it says. */
    if (route_is_tcp(merge->route) && !spec->config.tcp_delay)
        settings_put(merge->settings, "TCP/NoDelay", CHOSEN_BY_DDSWEEP, "true");
    if (spec->may_restart && (merge->route == ROUTE_UNICAST || merge->route == ROUTE_MULTICAST)) {
        json_t *lease = json_object();
        settings_put(lease, "Discovery/LeaseDuration", CHOSEN_FOR_ADDRESSING, "2s");
        override(merge, lease, "a subscriber of a persisted stream may restart, so the publisher must soon forget it");
    }
    if (settings_have(merge->settings, "Tracing/OutputFile", "stdout")) {
        json_t *trace = json_object();
        settings_put(trace, "Tracing/OutputFile", CHOSEN_BY_DDSWEEP, "stderr");
        override(merge, trace, "standard output has the results, so the trace goes to standard error");
    }
}

static void list_unapplied_policies(struct merge *merge)
{
    uint64_t budget_ns = (uint64_t)merge->spec->config.qos.writer.latency_budget;
    if (release_drops_latency_budget(merge->spec))
        settings_list_not_applied(merge->not_applied, "datawriter_qos/latency_budget",
                                  budget_ns == QOS_INFINITE ? "infinite" : number_label(budget_ns, UNIT_DURATION).text,
                                  "%s", LATENCY_BUDGET_FAULT);
}

json_t *merge_settings(const struct link_spec *spec, enum route route)
{
    struct merge merge = {spec, route, json_object(), json_array()};
    if (route == ROUTE_MULTICAST)
        settings_put(merge.settings, "General/MulticastTimeToLive", CHOSEN_FOR_ADDRESSING, "%u", DEFAULT_MULTICAST_TTL);
    if (route == ROUTE_SHARED_MEMORY) /* iceoryx would write its log between the tables */
        settings_put(merge.settings, "SharedMemory/LogLevel", CHOSEN_BY_DDSWEEP, "off");
    if (spec->middleware.preset == PRESET_TUNED)
        tuned_put(merge.settings, spec, route_is_tcp(route));
    if (spec->middleware.config)
        put_configuration(&merge);
    put_options(&merge);
    put_needs_of_link(&merge);
    list_unapplied_policies(&merge);
    json_array_extend(merge.not_applied, spec->middleware.qos_not_applied);
    return json_pack("{ss so ss so so}", "name", "cyclone", "version", version_of_cyclone(), "preset",
                     preset_names[spec->middleware.preset], "settings", merge.settings, "not_applied",
                     merge.not_applied);
}

void merge_adapt_link(struct link_spec *spec)
{
    const struct middleware *middleware = &spec->middleware;
    if (middleware->preset == PRESET_STOCK) {
        spec->config.batch = false;
        spec->config.tcp_delay = true;
    }
    if (user_config_sets(middleware->config, "Internal/WriteBatch"))
        spec->config.batch =
            !middleware->direct_write && settings_have(middleware->config->settings, "Internal/WriteBatch", "true");
}
