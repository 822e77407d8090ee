#include "cli/config/cyclone_options.h"

#include "base/io/output.h"
#include "cli/config/cyclone_interface.h"
#include "cli/config/defaults.h"
#include "cli/config/ranks.h"
#include "transport/cyclone/config/check.h"

#include <stdlib.h>
#include <strings.h>

static bool is_another_host(const char *name)
{
    union address address;
    return strcasecmp(name, "shmem://") != 0 &&
           !(address_resolve(name, AF_INET, &address, &(struct error){0}) && address_is_loopback(&address));
}

static bool crosses_hosts(const struct arguments *arguments)
{
    const struct value *peers = &arguments->values[OPTION_PEER];
    bool crosses = is_given(arguments, OPTION_HOSTS) || is_given(arguments, OPTION_TYPED) || ranks_read().size > 1;
    for (size_t i = 0; i < peers->count; i++)
        crosses |= is_another_host(peers->texts[i]);
    return crosses;
}

static bool is_whole_test(const struct arguments *arguments)
{
    return is_given(arguments, OPTION_WHOLE_TEST) || is_given(arguments, OPTION_MEMBER) ||
           ((arguments->command & (LATENCY | THROUGHPUT | MARKET)) && !is_given(arguments, OPTION_APP_TYPE));
}

static bool options_allow(const struct arguments *arguments, const char *transport)
{
    unsigned traits = transport_find(transport)->traits;
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        if (is_given(arguments, id) && (options[id].needs & traits) != options[id].needs)
            return false;
    return number_of(arguments, OPTION_SECURE) == PROTECTION_NONE || (traits & CAN_BE_SECURED);
}

/* NULL for the default. As in an application, shared memory serves only the ends that are on one host. */
static const char *transport_of(const json_t *settings, const struct arguments *arguments)
{
    bool awaits_other_hosts = !is_whole_test(arguments) && is_given(arguments, OPTION_NIC);
    if (settings_enable_shared_memory(settings) && !crosses_hosts(arguments) && !awaits_other_hosts &&
        options_allow(arguments, "shmem"))
        return "shmem";
    if (settings_have(settings, "General/Transport", "tcp") || settings_have(settings, "General/Transport", "tcp6") ||
        settings_have(settings, "TCP/Enable", "true")) {
        const char *name = settings_have(settings, "SSL/Enable", "true") ? "tls" : "tcp";
        return options_allow(arguments, name) ? name : NULL;
    }
    if (settings_have(settings, "General/Transport", "udp6") || settings_have(settings, "General/UseIPv6", "true"))
        return "udp6";
    return NULL;
}

static bool check_not_overwritten(const struct user_config *config, const struct arguments *arguments,
                                  struct error *error)
{
    size_t i;
    const json_t *file;
    json_array_foreach(config->files, i, file)
        for (enum option_id id = 0; id < OPTION_COUNT; id++)
            if (options[id].type == TYPE_OUTPUT_FILE && is_given(arguments, id) &&
                output_same_file(text_of(arguments, id), json_string_value(file)))
                return refuse(error, "--%s would overwrite a file of --cyclone-config; name another", options[id].name);
    return true;
}

static bool read_configuration(struct common_config *common, struct arguments *arguments, struct error *error)
{
    struct user_config *config = &common->cyclone_config;
    const char *uri = text_of(arguments, OPTION_CYCLONE_CONFIG);
    if (!user_config_read(config, uri, (uint32_t)number_of(arguments, OPTION_DOMAIN_ID), error) ||
        !user_config_check_values(config, error) || !check_not_overwritten(config, arguments, error))
        return false;
    common->middleware.config = config;
    /* A whole test must not move away from the domain that its settings are for. */
    if (config->names_domain && !is_given(arguments, OPTION_DOMAIN_ID))
        arguments_imply(arguments, OPTION_DOMAIN_ID, OPTION_CYCLONE_CONFIG);
    if (json_object_size(config->settings) == 0 && json_array_size(config->other_domains) > 0)
        notes_add(&common->warnings,
                  "give --domain-id %lld to use --cyclone-config: it has no settings for the test's domain",
                  json_integer_value(json_array_get(config->other_domains, 0)));
    const char *transport = transport_of(config->settings, arguments);
    if (transport && !is_given(arguments, OPTION_TRANSPORT))
        arguments_set_text(arguments, OPTION_TRANSPORT, transport);
    return cyclone_interface_choose(common, arguments, crosses_hosts(arguments), error);
}

bool cyclone_options_read(struct common_config *common, struct arguments *arguments, struct error *error)
{
    struct middleware *middleware = &common->middleware;
    if (is_given(arguments, OPTION_CYCLONE_CONFIG) && !read_configuration(common, arguments, error))
        return false;
    middleware->interface_is_stated = is_given(arguments, OPTION_NIC);
    return true;
}

bool ros_domain_id(uint32_t *domain_id)
{
    const char *text = getenv("ROS_DOMAIN_ID");
    uint64_t number;
    if (!text || !number_parse(text, UNIT_PLAIN, &number) || number > UINT32_MAX)
        return false;
    *domain_id = (uint32_t)number;
    return true;
}

/* Every process of a whole test has the same environment, and the result keeps a warning once. */
static void warn_of_environment(struct common_config *common, const struct arguments *arguments)
{
    const char *uri = getenv("CYCLONEDDS_URI");
    uint32_t ros_domain;
    if (uri && uri[0] && !common->middleware.config)
        notes_add(&common->warnings, "to measure your own settings, add --cyclone-config \"$CYCLONEDDS_URI\", because "
                                     "CYCLONEDDS_URI is set and not used");
    if (!ros_domain_id(&ros_domain))
        return;
    if (ros_domain != common->network.domain_id)
        notes_add(&common->warnings,
                  "to measure in ROS 2's domain, give --domain-id %u, because ROS_DOMAIN_ID is %u, and ddsweep "
                  "stays out of that domain",
                  ros_domain, ros_domain);
    else if (!is_given(arguments, OPTION_DOMAIN_ID))
        notes_add(&common->warnings,
                  "to keep out of ROS 2's domain, give every role another --domain-id, because ROS_DOMAIN_ID "
                  "is %u, which is also ddsweep's default",
                  ros_domain);
}

static bool check_ipv6(const struct common_config *common, const struct arguments *arguments, struct error *error)
{
    const struct interface *interface = &common->network.interface;
    const json_t *settings = common->cyclone_config.settings;
    if (is_given(arguments, OPTION_TRANSPORT) || common->transport->family != AF_INET6 ||
        address_family(&interface->v6) == AF_INET6)
        return true;
    return refuse(error,
                  "%s: this asks for IPv6, and %s has no IPv6 address\n"
                  "  choose another interface with --nic, or give --transport udp",
                  user_config_where(settings, json_object_get(settings, "General/Transport") ? "General/Transport"
                                                                                             : "General/UseIPv6"),
                  interface->name);
}

bool cyclone_options_check(struct common_config *common, const struct arguments *arguments, struct error *error)
{
    if (!(common->transport->traits & IS_CYCLONE)) {
        if (!(common->transport->traits & IS_MIDDLEWARE) && common->middleware.preset_is_stated &&
            is_given(arguments, OPTION_TRANSPORT) && arguments->command != SUBSCRIBER)
            notes_add(&common->warnings, "--preset has no effect on %s, which does not use Cyclone DDS",
                      common->transport->name);
        return true;
    }
    warn_of_environment(common, arguments);
    return !common->middleware.config || arguments->runs_elsewhere ||
           (check_ipv6(common, arguments, error) &&
            user_config_check_start(common->middleware.config, common->network.domain_id,
                                    number_of(arguments, OPTION_SECURE) != PROTECTION_NONE, error));
}

char *cyclone_options_flatten(const struct arguments *arguments)
{
    struct user_config config = {0};
    bool is_read = is_given(arguments, OPTION_CYCLONE_CONFIG) &&
                   user_config_read(&config, text_of(arguments, OPTION_CYCLONE_CONFIG),
                                    (uint32_t)number_of(arguments, OPTION_DOMAIN_ID), &(struct error){0});
    char *xml = is_read ? user_config_to_xml(&config) : NULL;
    user_config_free(&config);
    return xml;
}
