#include "cli/config/common_options.h"

#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "cli/config/cyclone_options.h"
#include "cli/config/defaults.h"
#include "cli/config/middleware_options.h"
#include "cli/config/qos_options.h"
#include "cli/config/stream_options.h"
#include "cli/config/type/type_options.h"
#include "cli/options/lookup.h"
#include "publisher/run_config.h"
#include "transport/compression.h"

#include <strings.h>

const struct transport *common_options_find_transport(const char *name, struct error *error)
{
    static const char *const rti_names[][2] = {
        {"1", "udp"}, {"2", "shmem"}, {"8", "udp6"}, {"UDPv4", "udp"}, {"UDPv6", "udp6"}};
    for (size_t i = 0; i < COUNT_OF(rti_names); i++)
        if (strcasecmp(name, rti_names[i][0]) == 0)
            name = rti_names[i][1];
    char known[256] = "";
    for (const struct transport *const *transport = transports; *transport; transport++) {
        if (names_match(name, (*transport)->name))
            return *transport;
        TEXT_APPEND(known, "%s%s", known[0] ? ", " : "", (*transport)->name);
    }
    refuse(error, "there is no transport '%s'\n  give --transport one of: %s (1, 2 and 8 are udp, shmem and udp6)",
           name, known);
    return NULL;
}

static bool read_group(struct common_config *common, const struct arguments *arguments, struct error *error)
{
    union address group;
    common->group = text_of(arguments, OPTION_MCAST_RCV_ADDR);
    if (!common->group)
        return true;
    if (!address_parse(common->group, &group) || !address_is_multicast(&group))
        return refuse(error,
                      "--mcast-rcv-addr: '%s' is not a multicast address\n"
                      "  give one from 224.0.0.0 to 239.255.255.255, or in ff00::/8",
                      common->group);
    union address other;
    if (is_given(arguments, OPTION_SEND_ADDR) &&
        (!address_parse(text_of(arguments, OPTION_SEND_ADDR), &other) || !address_is_multicast(&other)))
        return refuse(error, "--send-addr: '%s' is not a multicast address\n  give the other end's --mcast-rcv-addr",
                      text_of(arguments, OPTION_SEND_ADDR));
    if (!(common->transport->traits & CAN_MULTICAST))
        return refuse(error, "--mcast-rcv-addr: %s cannot multicast\n  leave it out, or use --transport multicast",
                      common->transport->name);
    if (text_is(common->transport->name, "udp"))
        common->transport = transport_find("multicast");
    return common->transport->family == AF_UNSPEC || common->transport->family == address_family(&group) ||
           refuse(error, "--mcast-rcv-addr: udp6 needs an IPv6 group, such as ff15::88");
}

static bool is_choice(const struct arguments *arguments, enum option_id id, const char *choice)
{
    return is_given(arguments, id) && text_is(text_of(arguments, id), choice);
}

static bool read_conn_type(struct arguments *arguments, struct error *error)
{
    /* A role that only accepts connections does not use a proxy. */
    bool listens = arguments->command == PUBLISHER || arguments->command == HUB ||
                   is_choice(arguments, OPTION_APP_TYPE, "server") ||
                   (arguments->command == PROVIDER && !is_given(arguments, OPTION_NON_INTERACTIVE));
    if (is_given(arguments, OPTION_ENCRYPTED_CONN_TYPE) && !is_choice(arguments, OPTION_CONN_TYPE, "encrypted"))
        return refuse(error, "--encrypted-conn-type has no effect without --conn-type encrypted");
    if (is_given(arguments, OPTION_ENCRYPTED_CONN_TYPE) && !is_choice(arguments, OPTION_ENCRYPTED_CONN_TYPE, "socket"))
        arguments_set_text(arguments, OPTION_TRANSPORT, "websocket-tls");
    return listens || is_given(arguments, OPTION_PROXY) ||
           !(is_choice(arguments, OPTION_CONN_TYPE, "http") ||
             is_choice(arguments, OPTION_ENCRYPTED_CONN_TYPE, "http")) ||
           refuse(error, "http is a WebSocket through a proxy; name that with --proxy HOST:PORT, or give websocket");
}

static bool read_transport(struct common_config *common, struct arguments *arguments, struct error *error)
{
    if (!read_conn_type(arguments, error))
        return false;
    common->transport = common_options_find_transport(text_of(arguments, OPTION_TRANSPORT), error);
    if (!common->transport || !read_group(common, arguments, error))
        return false;
    arguments_set_text(arguments, OPTION_TRANSPORT, common->transport->name);
    common->transport = transport_choose(common->middleware.id, common->transport->name, error);
    return common->transport && transport_check_built(common->transport, error);
}

static bool read_network(struct common_config *common, struct arguments *arguments, struct error *error)
{
    const struct value *peers = &arguments->values[OPTION_PEER];
    bool whole = is_given(arguments, OPTION_WHOLE_TEST) ||
                 ((arguments->command & (LATENCY | THROUGHPUT)) && !is_given(arguments, OPTION_APP_TYPE));
    common->network.domain_id = (uint32_t)number_of(arguments, OPTION_DOMAIN_ID);
    common->network.port = (uint16_t)number_of(arguments, OPTION_PORT);
    common->network.data_port = (uint16_t)number_of(arguments, OPTION_UNICAST_PORT);
    common->network.group_port = (uint16_t)number_of(arguments, OPTION_RECV_PORT);
    if (!arguments->values[OPTION_TIMEOUT].present)
        arguments_set_number(arguments, OPTION_TIMEOUT, (whole ? 10 : 30) * SECOND);
    if (!network_choose(&common->network, arguments->runs_elsewhere ? NULL : text_of(arguments, OPTION_NIC),
                        peers->texts, peers->count, common->transport->family == AF_INET6, error))
        return false;
    if (!is_given(arguments, OPTION_NIC))
        arguments_set_text(arguments, OPTION_NIC, common->network.interface.name);
    return true;
}

static bool needs_credentials(const struct common_config *common, const struct arguments *arguments)
{
    return (common->transport->traits & USES_TLS) || number_of(arguments, OPTION_SECURE) != PROTECTION_NONE ||
           is_given(arguments, OPTION_SECURE_CONTROL);
}

bool common_options_lack_credentials(const struct common_config *common, const struct arguments *arguments)
{
    return needs_credentials(common, arguments) && !common->credentials.certificate[0] &&
           !common->credentials.authority[0];
}

/* An end whose peer chooses the transport may be given credentials in case it needs them. */
static bool read_credentials(struct common_config *common, const struct arguments *arguments, struct error *error)
{
    struct credentials *credentials = &common->credentials;
    char *const paths[] = {credentials->certificate, credentials->key, credentials->authority};
    bool follows = (arguments->test & (SUBSCRIBER | CONSUMER | HUB)) || is_given(arguments, OPTION_APP_TYPE) ||
                   (arguments->test == PROVIDER && is_given(arguments, OPTION_NON_INTERACTIVE));
    for (enum option_id id = OPTION_CREDENTIALS; id <= OPTION_CASTORE; id++) {
        if (!is_given(arguments, id))
            continue;
        if (!follows && !needs_credentials(common, arguments))
            return refuse(error, "--%s has no effect on %s\n  add --secure sign or encrypt, or use --transport tls",
                          options[id].name, common->transport->name);
        if (id != OPTION_CREDENTIALS)
            text_format(paths[id - OPTION_CERT], PATH_MAX, "%s", text_of(arguments, id));
        else if (!credentials_find(credentials, text_of(arguments, id), error))
            return false;
    }
    credentials->trusts_anyone = is_given(arguments, OPTION_NO_VERIFY);
    return credentials_check(credentials, error);
}

bool common_options_follows_another_end(const struct arguments *arguments)
{
    return (arguments->test & (SUBSCRIBER | CONSUMER)) ||
           (arguments->test == PROVIDER && is_given(arguments, OPTION_NON_INTERACTIVE)) ||
           (is_given(arguments, OPTION_APP_TYPE) && !stream_options_leads(arguments));
}

static bool read_payload(struct common_config *common, struct arguments *arguments, struct error *error)
{
    uint64_t compression = number_of(arguments, OPTION_COMPRESSION_TYPE);
    if (!compression_check((enum compression)compression, error))
        return false;
    if (!compression && is_given(arguments, OPTION_COMPRESSION_LEVEL))
        return refuse(error, "--compression-level has no effect without --compression-type zlib or lz4");
    if (is_given(arguments, OPTION_COMPRESSION_LEVEL) && common_options_follows_another_end(arguments))
        notes_add(&common->warnings, "--compression-level is not applied at this end: the other one chooses it");
    if (compression)
        arguments_default(arguments, OPTION_COMPRESSION_LEVEL, compression == COMPRESSION_ZLIB ? 6 : 0);
    if (compression && is_given(arguments, OPTION_ZERO_COPY))
        return refuse(error,
                      "--zero-copy has samples of one size, so it does not go with compression; give one of them");
    if (!pattern_load(&common->pattern, text_of(arguments, OPTION_PAYLOAD), error))
        return false;
    return !common->pattern.id || !is_given(arguments, OPTION_TOUCH) ||
           refuse(error, "--touch writes a payload of its own, so it does not go with --payload; give one of them");
}

bool common_options_read(struct common_config *common, struct arguments *arguments, struct error *error)
{
    const struct value *cpus = &arguments->values[OPTION_CPUS];
    if (!middleware_options_read(&common->middleware, arguments, error))
        return false;
    middleware_options_warn(&common->middleware, &common->warnings);
    return type_options_read(common, arguments, error) && cyclone_options_read(common, arguments, error) &&
           read_transport(common, arguments, error) && qos_options_read(common, arguments, error) &&
           read_network(common, arguments, error) && cyclone_options_check(common, arguments, error) &&
           read_credentials(common, arguments, error) && read_payload(common, arguments, error) &&
           (arguments->runs_elsewhere || cpu_check(cpus->numbers, cpus->count, error));
}

void common_options_free(struct common_config *common)
{
    pattern_free(&common->pattern);
    user_type_free(common->type);
    json_decref(common->middleware.qos_not_applied);
    user_config_free(&common->cyclone_config);
    notes_free(&common->warnings);
}

bool common_options_apply_tuning(const struct arguments *arguments, struct error *error)
{
    const struct value *cpus = &arguments->values[OPTION_CPUS];
    return cpu_confine(cpus->numbers, cpus->count && is_given(arguments, OPTION_WHOLE_TEST) ? 1 : cpus->count, error) &&
           (!is_given(arguments, OPTION_PRIORITY) ||
            cpu_run_real_time((int)number_of(arguments, OPTION_PRIORITY), error)) &&
           (!is_given(arguments, OPTION_LOCK_MEMORY) || cpu_lock_memory(error));
}

static const char *stated_text(const struct arguments *arguments, enum option_id id)
{
    return is_given(arguments, id) ? text_of(arguments, id) : NULL;
}

static uint64_t stated_number(const struct arguments *arguments, enum option_id id)
{
    return is_given(arguments, id) ? number_of(arguments, id) : 0;
}

struct subscriber_setup common_options_for_subscriber(const struct common_config *common,
                                                      const struct arguments *arguments)
{
    return (struct subscriber_setup){
        .network = common->network,
        .cookie = (uint32_t)number_of(arguments, OPTION_COOKIE),
        .echo = !is_given(arguments, OPTION_NOECHO),
        .timeout_ns = number_of(arguments, OPTION_TIMEOUT),
        .transport = stated_text(arguments, OPTION_TRANSPORT),
        .reliability = stated_text(arguments, OPTION_RELIABILITY),
        .num_iter = stated_number(arguments, OPTION_NUM_ITER),
        .min_size = stated_number(arguments, OPTION_MIN_SIZE),
        .max_size = stated_number(arguments, OPTION_MAX_SIZE),
        .qos = common->qos,
        .wait = stated_text(arguments, OPTION_WAIT),
        .group = common->group,
        .credentials = &common->credentials,
        .pattern = &common->pattern,
        .type = common->type,
        .proxy = text_of(arguments, OPTION_PROXY),
        .tcp_delay = is_given(arguments, OPTION_TCP_DELAY),
        .protection = (enum protection)number_of(arguments, OPTION_SECURE),
        .compression = stated_text(arguments, OPTION_COMPRESSION_TYPE),
        .middleware = common->middleware,
        .multicast_ttl =
            is_given(arguments, OPTION_MULTICAST_TTL) ? (int64_t)number_of(arguments, OPTION_MULTICAST_TTL) : -1,
        .send_buffer = (uint32_t)stated_number(arguments, OPTION_SEND_BUF_SIZE),
        .receive_buffer = (uint32_t)stated_number(arguments, OPTION_RECV_BUF_SIZE),
        .direct_write = is_given(arguments, OPTION_DIRECT_WRITE),
        .batch_bytes = (uint32_t)number_of(arguments, OPTION_HIGH_WATER_MARK),
        .fragment_bytes = (uint32_t)number_of(arguments, OPTION_MAX_FRAGMENT_SIZE),
        .output_buffers = (uint32_t)number_of(arguments, OPTION_OUTPUT_BUFS),
    };
}
