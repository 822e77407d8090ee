#include "transport/cyclone/data_domain.h"

#include "transport/cyclone/config/merge.h"
#include "transport/cyclone/config/user_config.h"
#include "transport/cyclone/internals/release.h"
#include "transport/cyclone/security.h"
#include "transport/socket_limits.h"

#include <sys/param.h>

/* Cyclone keeps one configuration for each domain id in a process. */
enum { FURTHER_LOCAL_IDS = 2000, MAX_SECURED_ID = 230 };

/* The domain's id within this process. The security plugins check this id, and not the one on the wire, against
 * governance and permissions documents, which can name none above MAX_SECURED_ID. */
static uint32_t local_id(const struct link_spec *spec)
{
    uint32_t connection = spec->config.connection;
    if (!spec->config.protection && !user_config_sets(spec->middleware.config, "Security"))
        return connection ? FURTHER_LOCAL_IDS + connection : spec->network->domain_id;
    uint32_t first = MIN(spec->network->domain_id, MAX_SECURED_ID);
    if (connection == 0)
        return first;
    return connection == first ? 0 : connection;
}

static enum route route_of(const struct link_spec *spec)
{
    unsigned traits = transport_find(spec->config.transport)->traits;
    if (traits & SHARES_MEMORY)
        return ROUTE_SHARED_MEMORY;
    if (traits & USES_TCP)
        return traits & USES_TLS ? ROUTE_TLS : ROUTE_TCP;
    return spec->config.group[0] ? ROUTE_MULTICAST : ROUTE_UNICAST;
}

/* The caller adds the settings. The result points into `peers`. */
static struct domain_setup setup_of(const struct link_spec *spec, enum route route,
                                    union address peers[MAX_SUBSCRIBERS])
{
    for (size_t i = 0; i < spec->peer_count; i++)
        peers[i] = spec_address(spec, &spec->peers[i]);
    return (struct domain_setup){
        .local_id = local_id(spec),
        .network = spec->network,
        .family = spec_family(spec),
        .tcp = route_is_tcp(route),
        .tls = route == ROUTE_TLS,
        .port = spec_own_port(spec),
        .peers = peers,
        .peer_count = spec->peer_count,
        .group_port = route == ROUTE_MULTICAST ? spec->self.group_port : 0,
    };
}

static bool open_with(struct domain *domain, const struct link_spec *spec, struct domain_setup setup,
                      const struct security *security, struct error *error)
{
    json_t *merged = merge_settings(spec, route_of(spec));
    char *xml = settings_to_xml(json_object_get(merged, "settings")), *settings;
    if (asprintf(&settings, "%s%s", xml, security->xml) < 0)
        settings = NULL;
    setup.settings = settings;
    bool open = settings ? domain_open(domain, &setup, error) : fail(error, "out of memory");
    free(settings);
    free(xml);
    json_decref(merged);
    return open;
}

static bool open_secured(struct domain *domain, const struct link_spec *spec, const struct domain_setup *setup,
                         struct error *error)
{
    struct security security;
    bool has_credentials = security_open(&security, spec, setup->tls, error);
    bool open = has_credentials && open_with(domain, spec, *setup, &security, error);
    security_close(&security);
    if (has_credentials && !open && spec->config.protection)
        error_hint(error, "%s must have issued %s and signed the documents; or " CREDENTIALS_CURE,
                   spec->credentials->authority, spec->credentials->certificate);
    else if (has_credentials && !open && setup->tcp)
        error_hint(error, "if TCP port %u is taken, choose another --domain-id or --port", setup->port);
    return open && (!setup->tls || domain->has_tls ||
                    fail(error, "Cyclone DDS did not take up TLS, or not in the way that ddsweep knows\n"
                                "  check any --cyclone-config"));
}

bool dds_open_data_domain(struct domain *domain, const struct link_spec *spec, enum route route, struct error *error)
{
    release_warn(spec->warnings);
    if (route != ROUTE_SHARED_MEMORY &&
        (!route_is_tcp(route) || spec->config.send_buffer || spec->config.receive_buffer))
        socket_warn_of_limits(spec);
    union address peers[MAX_SUBSCRIBERS];
    struct domain_setup setup = setup_of(spec, route, peers);
    return (setup.tcp || socket_await_port(spec, error)) && open_secured(domain, spec, &setup, error);
}

json_t *dds_describe_data_domain(const struct link_spec *spec)
{
    union address peers[MAX_SUBSCRIBERS];
    struct domain_setup setup = setup_of(spec, route_of(spec), peers);
    json_t *merged = merge_settings(spec, route_of(spec)), *settings = json_object_get(merged, "settings");
    const char *path;
    json_t *setting;
    json_object_foreach(settings, path, setting)
        json_object_set_new(setting, "value", json_string(settings_shown_value(path, settings_value(settings, path))));
    /* The real settings for TLS and DDS Security are mostly /proc/self/fd paths, so report one summary line for
     * each. */
    if (setup.tls)
        settings_put(settings, "SSL/Enable", CHOSEN_BY_USER, "true");
    if (spec->config.protection)
        settings_put(settings, "Security", CHOSEN_BY_USER, "--secure %s", protection_names[spec->config.protection]);
    json_object_update_new(settings, domain_addressing(&setup));
    if (spec->middleware.interface_is_stated)
        json_object_set_new(json_object_get(settings, DOMAIN_INTERFACE_SETTING), "from", json_string("user"));
    return merged;
}
