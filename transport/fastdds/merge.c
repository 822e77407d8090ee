#include "transport/fastdds/merge.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "qos/qos.h"
#include "transport/cyclone/config/settings.h"
#include "transport/fastdds/binding.h"
#include "transport/fastdds/queues.h"
#include "transport/fastdds/tuned.h"

#include <sys/param.h>

enum { SMALLEST_MESSAGE = 1025, DEFAULT_TTL = 1, MOST_HISTORY_BYTES = 1 << 30 };

/* A path that starts with a slash is within the transport's descriptor. Fast DDS 3 has renamed some. */
static const struct {
    const char *path;
    enum unit unit;
    const char *path_in_3;
} known[SETTING_COUNT] = {
    [SETTING_LEASE] = {"participant/rtps/builtin/discovery_config/leaseDuration", UNIT_DURATION},
    [SETTING_MESSAGE_BYTES] = {"/maxMessageSize"},
    [SETTING_SEND_BUFFER] = {"/sendBufferSize"},
    [SETTING_RECEIVE_BUFFER] = {"/receiveBufferSize"},
    [SETTING_TTL] = {"/TTL"},
    [SETTING_SEGMENT_BYTES] = {"/segment_size"},
    [SETTING_QUEUE_CAPACITY] = {"/port_queue_capacity"},
    [SETTING_HEARTBEAT_PERIOD] = {"data_writer/times/heartbeatPeriod", UNIT_DURATION,
                                  "data_writer/times/heartbeat_period"},
    [SETTING_NACK_RESPONSE_DELAY] = {"data_writer/times/nackResponseDelay", UNIT_DURATION,
                                     "data_writer/times/nack_response_delay"},
    [SETTING_HEARTBEAT_RESPONSE_DELAY] = {"data_reader/times/heartbeatResponseDelay", UNIT_DURATION,
                                          "data_reader/times/heartbeat_response_delay"},
    [SETTING_ASYNCHRONOUS] = {"data_writer/qos/publishMode/kind"},
    [SETTING_ANNOUNCEMENT_PERIOD] = {"data_writer/qos/liveliness/announcement_period", UNIT_DURATION},
    [SETTING_WRITER_MAX_SAMPLES] = {"data_writer/topic/resourceLimitsQos/max_samples"},
    [SETTING_WRITER_MAX_INSTANCES] = {"data_writer/topic/resourceLimitsQos/max_instances"},
    [SETTING_WRITER_MAX_PER_INSTANCE] = {"data_writer/topic/resourceLimitsQos/max_samples_per_instance"},
    [SETTING_READER_MAX_SAMPLES] = {"data_reader/topic/resourceLimitsQos/max_samples"},
    [SETTING_READER_MAX_INSTANCES] = {"data_reader/topic/resourceLimitsQos/max_instances"},
    [SETTING_READER_MAX_PER_INSTANCE] = {"data_reader/topic/resourceLimitsQos/max_samples_per_instance"},
};

static const char *transport_type(const struct link_spec *spec)
{
    if (spec_shares_memory(spec))
        return "SHM";
    return spec->config.ipv6 ? "UDPv6" : "UDPv4";
}

static struct label path_of(const struct merged *merged, enum setting_id id)
{
    const char *path = known[id].path_in_3 && fastdds_version()[0] != '2' ? known[id].path_in_3 : known[id].path;
    struct label whole;
    TEXT_FORMAT(whole.text, "%s%s", path[0] == '/' ? transport_type(merged->spec) : "", path);
    return whole;
}

static bool user_sets(const struct merged *merged, const char *section)
{
    const char *path;
    json_t *setting;
    json_object_foreach(merged->profiles->settings, path, setting)
        if (path_is_within(path, section))
            return true;
    return false;
}

/* Moves the user's settings within a section to the list of those that are not applied. */
static void withdraw(struct merged *merged, const char *section, const char *why)
{
    const char *path;
    json_t *setting;
    json_object_foreach(merged->profiles->settings, path, setting) {
        if (!path_is_within(path, section) || json_object_get(merged->settings, path) != setting)
            continue;
        settings_list_not_applied(merged->not_applied, path, settings_value(merged->settings, path), "%s", why);
        json_object_del(merged->settings, path);
    }
}

static void put(struct merged *merged, enum setting_id id, enum chooser chooser, uint64_t value)
{
    struct label shown = number_label(value, known[id].unit);
    if (id == SETTING_ASYNCHRONOUS)
        TEXT_COPY(shown.text, value ? "ASYNCHRONOUS" : "SYNCHRONOUS");
    merged->values[id] = (int64_t)value;
    settings_put(merged->settings, path_of(merged, id).text, chooser, "%s", shown.text);
}

/* An option's value, unless it is 0. */
static void override(struct merged *merged, enum setting_id id, const char *option, uint64_t value)
{
    struct label why;
    if (!value || (int64_t)value == merged_number(merged, id, SETTING_UNSET))
        return;
    TEXT_FORMAT(why.text, "%s overrides it", option);
    withdraw(merged, path_of(merged, id).text, why.text);
    put(merged, id, CHOSEN_BY_USER, value);
}

void merged_suggest(struct merged *merged, enum setting_id id, uint64_t value)
{
    /* These two size the built-in transports. */
    bool by_participant = (id == SETTING_RECEIVE_BUFFER || id == SETTING_SEGMENT_BYTES) &&
                          user_sets(merged, "participant/rtps/listenSocketBufferSize") &&
                          !user_sets(merged, transport_type(merged->spec));
    if (!by_participant && !user_sets(merged, path_of(merged, id).text))
        put(merged, id, CHOSEN_BY_DDSWEEP, value);
}

int64_t merged_number(const struct merged *merged, enum setting_id id, int64_t standard)
{
    uint64_t stated;
    if (merged->values[id] != SETTING_UNSET)
        return merged->values[id];
    bool is_stated = number_parse(settings_value(merged->settings, path_of(merged, id).text), UNIT_PLAIN, &stated);
    return is_stated && stated > 0 && stated <= UINT32_MAX ? (int64_t)stated : standard;
}

bool merged_is_asynchronous(const struct merged *merged)
{
    return settings_have(merged->settings, known[SETTING_ASYNCHRONOUS].path, "ASYNCHRONOUS");
}

static void withdraw_other_transports(struct merged *merged)
{
    static const char *const types[][2] = {{"UDPv4", "it is for --transport udp, and multicast over IPv4"},
                                           {"UDPv6", "it is for --transport udp6, and multicast over IPv6"},
                                           {"SHM", "it is for --transport shmem"}};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (!text_is(types[i][0], transport_type(merged->spec)))
            withdraw(merged, types[i][0], types[i][1]);
}

static void list_other_policies(struct merged *merged, const char *side, const struct policies *stated,
                                const struct policies *used)
{
    for (const struct policy *policy = qos_policies; policy->element; policy++) {
        int64_t value = policy_get(policy, stated);
        if (value == QOS_UNSET || value == policy_get(policy, used))
            continue;
        struct label path;
        TEXT_FORMAT(path.text, "%s/%s/%s", side, policy->element, policy->field);
        settings_list_not_applied(merged->not_applied, path.text, policy_label(policy, value).text,
                                  "the run's QoS has %s", policy_label(policy, policy_get(policy, used)).text);
    }
}

/* Fast DDS has one size for a datagram and a fragment, and refuses one that is larger than a socket's buffer. */
static void put_socket_options(struct merged *merged)
{
    const struct link_config *config = &merged->spec->config;
    override(merged, SETTING_SEND_BUFFER, "--send-buf-size", config->send_buffer);
    override(merged, SETTING_RECEIVE_BUFFER, "--recv-buf-size", config->receive_buffer);
    if (config->group[0] && config->multicast_ttl != DEFAULT_TTL) {
        withdraw(merged, path_of(merged, SETTING_TTL).text, "--multicast-ttl overrides it");
        put(merged, SETTING_TTL, CHOSEN_BY_USER, config->multicast_ttl);
    }
    if (config->fragment_bytes)
        override(merged, SETTING_MESSAGE_BYTES, "--max-fragment-size",
                 MIN(MAX(config->fragment_bytes, SMALLEST_MESSAGE), DEFAULT_MESSAGE_BYTES));
    else if (config->batch_bytes)
        override(merged, SETTING_MESSAGE_BYTES, "--high-water-mark",
                 MIN(MAX(config->batch_bytes, SMALLEST_MESSAGE), DEFAULT_MESSAGE_BYTES));
    const uint32_t buffers[] = {config->send_buffer, config->receive_buffer};
    for (size_t i = 0; i < COUNT_OF(buffers); i++) {
        if (buffers[i] && buffers[i] < merged_number(merged, SETTING_MESSAGE_BYTES, DEFAULT_MESSAGE_BYTES)) {
            withdraw(merged, path_of(merged, SETTING_MESSAGE_BYTES).text, "it must fit the socket's buffer");
            put(merged, SETTING_MESSAGE_BYTES, CHOSEN_BY_DDSWEEP, buffers[i]);
        }
    }
}

static void put_limit(struct merged *merged, enum setting_id id, enum chooser chooser, int64_t value, int64_t standard)
{
    if (value != standard)
        put(merged, id, chooser, (uint64_t)value);
    merged->values[id] = value; /* which also replaces a profile's limit, where the run's QoS has none */
}

/* Where the policies set no limit, Fast DDS's own stand, as far as they leave room for the link's depth and instances.
 * It wants max_samples to cover the limit of every instance. */
static void put_limits(struct merged *merged, const struct policies *policies, enum setting_id first)
{
    int64_t instances = MAX(merged->spec->config.instances, 1);
    int64_t depth = policies->history == QOS_KEEP_LAST ? policies->depth : 1;
    bool is_stated = policies->max_samples != QOS_INFINITE, has_keys = merged->spec->config.instances > 0;
    int64_t samples = merged_number(merged, first, DEFAULT_MAX_SAMPLES);
    if (is_stated)
        samples = MIN(policies->max_samples, INT32_MAX);
    else if (merged->values[first] == SETTING_UNSET && merged->spec->config.streaming && depth == 1 &&
             policies->history == QOS_KEEP_ALL)
        samples = MIN(samples, MOST_HISTORY_BYTES / merged->spec->config.max_size);
    int64_t per_instance = policies->max_samples_per_instance;
    if (per_instance == QOS_INFINITE)
        per_instance = MAX(DEFAULT_MAX_PER_INSTANCE, depth);
    int64_t most_instances = DEFAULT_MAX_INSTANCES;
    if (has_keys && (instances > most_instances || most_instances * per_instance > samples))
        most_instances = instances;
    if (!is_stated)
        samples = MAX(samples, MIN(depth * instances, INT32_MAX));
    per_instance = MAX(MIN(per_instance, samples / (has_keys ? most_instances : 1)), 1);
    bool keeps_chooser = !is_stated && samples == merged->values[first];
    if (!keeps_chooser)
        put_limit(merged, first, is_stated ? CHOSEN_BY_USER : CHOSEN_BY_DDSWEEP, samples, DEFAULT_MAX_SAMPLES);
    put_limit(merged, first + 1, CHOSEN_BY_DDSWEEP, most_instances, DEFAULT_MAX_INSTANCES);
    put_limit(merged, first + 2,
              per_instance == policies->max_samples_per_instance ? CHOSEN_BY_USER : CHOSEN_BY_DDSWEEP, per_instance,
              DEFAULT_MAX_PER_INSTANCE);
}

void merged_make(struct merged *merged, const struct link_spec *spec)
{
    const struct link_config *config = &spec->config;
    const struct profiles *profiles =
        profiles_load(spec->middleware.config_paths[MIDDLEWARE_FASTDDS], &(struct error){0});
    if (!profiles)
        profiles = profiles_load(NULL, NULL);
    *merged = (struct merged){spec, profiles, {0}, json_copy(profiles->settings), json_copy(profiles->not_applied)};
    for (size_t id = 0; id < SETTING_COUNT; id++)
        merged->values[id] = SETTING_UNSET;
    withdraw_other_transports(merged);
    list_other_policies(merged, "data_writer", &profiles->qos.writer, &config->qos.writer);
    list_other_policies(merged, "data_reader", &profiles->qos.reader, &config->qos.reader);
    if (spec->middleware.preset == PRESET_TUNED)
        fastdds_tuned_suggest(merged);
    if (!spec_shares_memory(spec))
        put_socket_options(merged);
    if (config->output_buffers && !config->zero_copy)
        override(merged, SETTING_WRITER_MAX_SAMPLES, "--output-bufs", config->output_buffers);
    if (spec->middleware.direct_write && merged_is_asynchronous(merged)) {
        withdraw(merged, known[SETTING_ASYNCHRONOUS].path, "--direct-write overrides it");
        put(merged, SETTING_ASYNCHRONOUS, CHOSEN_BY_USER, false);
    }
    /* Fast DDS refuses a lease that is shorter than this period, which is infinite at first. */
    if (config->qos.writer.lease_duration != QOS_INFINITE)
        merged_suggest(merged, SETTING_ANNOUNCEMENT_PERIOD, (uint64_t)config->qos.writer.lease_duration / 2);
    put_limits(merged, &config->qos.writer, SETTING_WRITER_MAX_SAMPLES);
    put_limits(merged, &config->qos.reader, SETTING_READER_MAX_SAMPLES);
    json_array_extend(merged->not_applied, spec->middleware.qos_not_applied);
}

void merged_free(struct merged *merged)
{
    json_decref(merged->settings);
    json_decref(merged->not_applied);
}

static struct label locator_label(const struct link_spec *spec, const struct endpoint *endpoint)
{
    struct label label;
    union address address = spec_address(spec, endpoint);
    if (spec_shares_memory(spec))
        TEXT_FORMAT(label.text, "SHM:%u", queues_number(spec, endpoint));
    else
        TEXT_FORMAT(label.text, "[%s]:%u", address_label(&address).text, address_port(&address));
    return label;
}

static void put_addressing(json_t *settings, const struct link_spec *spec)
{
    char path[96];
    union address own = spec_address(spec, &spec->self), group = spec_group(spec, &spec->self);
    settings_put(settings, "participant/rtps/useBuiltinTransports", CHOSEN_FOR_ADDRESSING, "false");
    settings_put(settings, "participant/rtps/userTransports", CHOSEN_FOR_ADDRESSING, "%s", transport_type(spec));
    settings_put(settings, "participant/rtps/builtin/mutation_tries", CHOSEN_FOR_ADDRESSING, "0");
    settings_put(settings, "participant/rtps/defaultUnicastLocatorList", CHOSEN_FOR_ADDRESSING, "%s",
                 locator_label(spec, &spec->self).text);
    settings_put(settings, "participant/rtps/builtin/metatrafficUnicastLocatorList", CHOSEN_FOR_ADDRESSING, "%s",
                 locator_label(spec, &spec->self).text);
    for (size_t i = 0; i < spec->peer_count; i++) {
        TEXT_FORMAT(path, i ? "%s[%zu]" : "%s", "participant/rtps/builtin/initialPeersList/locator", i + 1);
        settings_put(settings, path, CHOSEN_FOR_ADDRESSING, "%s", locator_label(spec, &spec->peers[i]).text);
    }
    TEXT_FORMAT(path, "%s/interfaceWhiteList", transport_type(spec));
    if (!spec_shares_memory(spec))
        settings_put(settings, path, CHOSEN_FOR_ADDRESSING, "%s", address_label(&own).text);
    if (spec->config.group[0])
        settings_put(settings, "data_reader/multicastLocatorList", CHOSEN_FOR_ADDRESSING, "[%s]:%u",
                     address_label(&group).text, address_port(&group));
}

json_t *merged_describe(const struct link_spec *spec)
{
    struct merged merged;
    merged_make(&merged, spec);
    json_t *settings = json_deep_copy(merged.settings);
    settings_put(settings, "data_writer/qos/reliability/max_blocking_time", CHOSEN_BY_DDSWEEP, "0 s");
    if (spec->config.zero_copy) {
        settings_put(settings, "data_writer/qos/data_sharing/kind", CHOSEN_BY_USER, "ON");
        settings_put(settings, "data_reader/qos/data_sharing/kind", CHOSEN_BY_USER, "ON");
    }
    put_addressing(settings, spec);
    json_t *described = json_pack("{ss ss ss so so}", "name", "fastdds", "version", fastdds_version(), "preset",
                                  preset_names[spec->middleware.preset], "settings", settings, "not_applied",
                                  json_deep_copy(merged.not_applied));
    merged_free(&merged);
    return described;
}
