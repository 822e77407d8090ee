#include "transport/zenoh/settings.h"

#include "base/os/clock.h"
#include "qos/qos.h"
#include "transport/cyclone/config/settings.h"
#include "transport/zenoh/policies.h"
#include "transport/zenoh/runtime.h"
#include "transport/zenoh/user_file.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/param.h>

#define LOW_LATENCY "transport/unicast/lowlatency"
#define BATCH_SIZE "transport/link/tx/batch_size"

enum {
    SMALLEST_FULL_BATCH = 49152, /* of any link: Zenoh rounds a batch down to whole TCP segments */
    MESSAGE_OVERHEAD = 256,      /* at most, with the key expression in full */
    DEFAULT_LEASE_MS = 10000,
    DEFAULT_WAIT_BEFORE_CLOSE_US = 5000000,
};

struct merge {
    const struct link_spec *spec;
    const struct user_file *file; /* or NULL */
    json_t *settings;             /* as a result has them */
    json_t *not_applied;
    json_t *changes; /* to the file, or to Zenoh's defaults: a value for each path */
};

/* Free the text. */
static char *shown_value(const char *path, const json_t *value)
{
    if (strstr(path, "password") || strstr(path, "private_key"))
        return strdup("(hidden)");
    return json_is_string(value) ? strdup(json_string_value(value)) : json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT);
}

static void record(struct merge *merge, const char *path, enum chooser chooser, const json_t *value)
{
    char *shown = shown_value(path, value);
    settings_put(merge->settings, path, chooser, "%s", shown);
    free(shown);
}

/* Takes the value over. What the file says otherwise, at this path or below it, is listed with `why`. */
static void put(struct merge *merge, const char *path, enum chooser chooser, json_t *value, const char *why)
{
    const char *users_path;
    json_t *users;
    json_object_foreach(merge->file ? merge->file->values : NULL, users_path, users) {
        if (!path_is_within(users_path, path) || json_equal(users, value))
            continue;
        char *shown = shown_value(users_path, users);
        settings_list_not_applied(merge->not_applied, users_path, shown, "%s", why);
        free(shown);
        json_object_del(merge->settings, users_path);
    }
    if (!json_is_null(value))
        record(merge, path, chooser, value);
    json_object_set_new(merge->changes, path, value);
}

static void tune(struct merge *merge, const char *word, const char *path, json_t *value)
{
    if (user_file_mentions(merge->file, word))
        json_decref(value);
    else
        put(merge, path, CHOSEN_BY_DDSWEEP, value, "");
}

static bool fits_one_batch(const struct link_spec *spec, json_int_t batch_bytes)
{
    uint32_t largest = MAX(spec->config.max_size, spec->config.run_max_size);
    return policies_share_memory(spec) || largest + MESSAGE_OVERHEAD <= batch_bytes;
}

/* docs/zenoh.md gives the reason for each. */
static void put_tuned(struct merge *merge)
{
    const struct link_spec *spec = merge->spec;
    json_int_t timeout_ms = (json_int_t)MIN(spec->timeout_ns / MILLISECOND, 3600000);
    if (2 * timeout_ms > DEFAULT_LEASE_MS)
        tune(merge, "lease", "transport/link/tx/lease", json_integer(2 * timeout_ms));
    if (1000 * timeout_ms > DEFAULT_WAIT_BEFORE_CLOSE_US)
        tune(merge, "wait_before_close", "transport/link/tx/queue/congestion_control/block/wait_before_close",
             json_integer(1000 * timeout_ms));
    tune(merge, "queue", "transport/link/tx/queue/size/data", json_integer(16));
    if (policies_share_memory(spec))
        tune(merge, "shared_memory", "transport/shared_memory/mode", json_string("init"));
}

static void put_options(struct merge *merge)
{
    const struct link_config *config = &merge->spec->config;
    put(merge, "transport/shared_memory/enabled", CHOSEN_FOR_ADDRESSING,
        json_boolean(policies_share_memory(merge->spec)), "--transport chooses the path");
    if (config->send_buffer)
        put(merge, "transport/link/tcp/so_sndbuf", CHOSEN_BY_USER, json_integer(config->send_buffer),
            "--send-buf-size overrides it");
    if (config->receive_buffer)
        put(merge, "transport/link/tcp/so_rcvbuf", CHOSEN_BY_USER, json_integer(config->receive_buffer),
            "--recv-buf-size overrides it");
}

/* Such as 10.0.0.1:7447 or [fe80::1%2]:7447. */
static struct label socket_label(union address address)
{
    struct label host = address_label(&address), label;
    if (address_family(&address) == AF_INET6 && address_is_link_local(&address))
        TEXT_APPEND(host.text, "%%%u", address.v6.sin6_scope_id);
    TEXT_FORMAT(label.text, address_family(&address) == AF_INET6 ? "[%s]:%u" : "%s:%u", host.text,
                address_port(&address));
    return label;
}

/* The publisher listens on one address, and each subscriber connects to it from one. */
static void put_endpoints(struct merge *merge, const char *why)
{
    const struct link_spec *spec = merge->spec;
    const char *protocol = policies_use_tcp(spec) ? "tcp" : "udp";
    union address own = spec_address(spec, &spec->self);
    json_t *listen = json_array(), *connect = json_array();
    if (spec_is_publisher(spec)) {
        json_array_append_new(listen, json_sprintf("%s/%s", protocol, socket_label(own).text));
    } else {
        union address from = policies_use_tcp(spec) ? address_with_port(own, 0) : own;
        json_array_append_new(connect, json_sprintf("%s/%s#bind=%s", protocol,
                                                    socket_label(spec_address(spec, spec->peers)).text,
                                                    socket_label(from).text));
    }
    put(merge, "listen/endpoints", CHOSEN_FOR_ADDRESSING, listen, why);
    put(merge, "connect/endpoints", CHOSEN_FOR_ADDRESSING, connect, why);
}

static void put_addressing(struct merge *merge)
{
    static const char *const turned_off[] = {"scouting/multicast/enabled", "scouting/gossip/enabled",
                                             "open/return_conditions/connect_scouted",
                                             "open/return_conditions/declares"};
    static const char *const left_at_default[] = {"connect/timeout_ms", "connect/exit_on_failure", "listen/timeout_ms",
                                                  "listen/exit_on_failure"};
    const char *why = "ddsweep joins the ends itself, peer to peer, on --nic and --port";
    put(merge, "id", CHOSEN_FOR_ADDRESSING, json_null(), "each end needs an id of its own");
    put(merge, "mode", CHOSEN_FOR_ADDRESSING, json_string("peer"), why);
    put_endpoints(merge, why);
    for (size_t i = 0; i < COUNT_OF(turned_off); i++)
        put(merge, turned_off[i], CHOSEN_FOR_ADDRESSING, json_false(), why);
    for (size_t i = 0; i < COUNT_OF(left_at_default); i++)
        put(merge, left_at_default[i], CHOSEN_FOR_ADDRESSING, json_null(), why);
}

static struct merge merge_all(const struct link_spec *spec)
{
    struct merge merge = {spec, user_file_of(spec), json_object(), json_array(), json_object()};
    const char *path;
    json_t *value;
    json_object_foreach(merge.file ? merge.file->values : NULL, path, value)
        record(&merge, path, CHOSEN_BY_USER, value);
    if (spec->middleware.preset == PRESET_TUNED)
        put_tuned(&merge);
    put_options(&merge);
    put_addressing(&merge);
    return merge;
}

static void merge_free(struct merge *merge)
{
    json_decref(merge->settings);
    json_decref(merge->not_applied);
    json_decref(merge->changes);
}

bool zenoh_settings_check(const struct link_spec *spec, struct error *error)
{
    const char *path = spec->middleware.config_paths[MIDDLEWARE_ZENOH];
    const struct user_file *file = path ? user_file_load(path, error) : NULL;
    if (!file)
        return !path;
    json_t *stated = json_object_get(file->values, BATCH_SIZE);
    json_int_t batch = stated ? MIN(json_integer_value(stated), SMALLEST_FULL_BATCH) : SMALLEST_FULL_BATCH;
    if (!json_is_true(json_object_get(file->values, LOW_LATENCY)) || fits_one_batch(spec, batch))
        return true;
    return refuse(error,
                  "%s: with " LOW_LATENCY ", Zenoh cannot split a sample, so it is sure to carry only %lld bytes\n"
                  "  lower the sizes, or turn that off",
                  path, (long long)MAX(batch - MESSAGE_OVERHEAD, 0));
}

bool zenoh_settings_make(z_owned_config_t *config, const struct link_spec *spec, struct error *error)
{
    struct merge merge = merge_all(spec);
    if (merge.file)
        z_config_clone(config, z_loan(merge.file->config));
    else
        z_config_default(config);
    bool made = true;
    const char *path;
    json_t *value;
    json_object_foreach(merge.changes, path, value) {
        char *text = json_dumps(value, JSON_ENCODE_ANY);
        if (zc_config_insert_json5(z_loan_mut(*config), path, text) != Z_OK)
            made = fail(error, "Zenoh " ZENOH_C " does not take %s for %s: %s", text, path, library_last_error().text);
        free(text);
    }
    merge_free(&merge);
    if (!made)
        z_drop(z_move(*config));
    return made;
}

bool zenoh_settings_compress(const struct link_spec *spec)
{
    const struct user_file *file = user_file_of(spec);
    return file && json_is_true(json_object_get(file->values, "transport/unicast/compression/enabled"));
}

/* What an application would give z_declare_publisher. Zenoh's defaults are to drop, and not to be express. */
static void describe_publisher(struct merge *merge)
{
    const struct link_spec *spec = merge->spec;
    const struct policies *writer = &spec->config.qos.writer;
    if (!policies_drop(spec))
        settings_put(merge->settings, "publisher/congestion_control", CHOSEN_BY_DDSWEEP, "block");
    if (policies_express(spec))
        settings_put(merge->settings, "publisher/express",
                     spec->middleware.preset == PRESET_TUNED ? CHOSEN_BY_DDSWEEP : CHOSEN_BY_USER, "%s",
                     spec->config.batch ? "true for timed samples" : "true");
    if (writer->history == QOS_KEEP_LAST && writer->depth > 1 && !policies_share_memory(spec)) {
        struct label depth;
        TEXT_FORMAT(depth.text, "%" PRId64, writer->depth);
        settings_list_not_applied(merge->not_applied, "history/depth", depth.text,
                                  "Zenoh's queue is counted in batches, by transport/link/tx/queue/size");
    }
}

json_t *zenoh_settings_describe(const struct link_spec *spec)
{
    struct merge merge = merge_all(spec);
    describe_publisher(&merge);
    const char *runtime = getenv(RUNTIME_VARIABLE);
    if (runtime_is_shared(spec))
        settings_put(merge.settings, RUNTIME_VARIABLE, CHOSEN_BY_DDSWEEP, RUNTIME_SHARED);
    else if (runtime)
        settings_put(merge.settings, RUNTIME_VARIABLE, CHOSEN_BY_USER, "%s", runtime);
    json_array_extend(merge.not_applied, spec->middleware.qos_not_applied);
    json_t *described =
        json_pack("{ss ss ss sO sO}", "name", "zenoh", "version", ZENOH_C, "preset",
                  preset_names[spec->middleware.preset], "settings", merge.settings, "not_applied", merge.not_applied);
    merge_free(&merge);
    return described;
}
