#include "cli/config/publisher_options.h"

#include "base/os/host.h"
#include "cli/config/defaults.h"
#include "cli/config/file_options.h"
#include "cli/config/middleware_options.h"
#include "cli/config/persistence_options.h"
#include "cli/config/qos_options.h"
#include "cli/config/stream_options.h"
#include "cli/config/type/type_options.h"
#include "cli/config/workload/load_options.h"
#include "cli/config/workload/workload_options.h"
#include "results/model/baseline.h"
#include "results/model/breakdown.h"

#include <inttypes.h>
#include <sys/param.h>

static bool list_doublings(struct arguments *arguments, struct error *error)
{
    struct value *sizes = &arguments->values[OPTION_SIZES];
    uint64_t first = number_of(arguments, OPTION_MIN_SIZE), last = number_of(arguments, OPTION_MAX_SIZE);
    if (first > last && is_given(arguments, OPTION_MAX_SIZE))
        return refuse(error, "--min-size %s is above --max-size %s; swap them", size_label(first).text,
                      size_label(last).text);
    last = MAX(first, last);
    arguments_set_number(arguments, OPTION_MAX_SIZE, last);
    for (uint64_t size = first; size <= last; size *= 2)
        sizes->numbers[sizes->count++] = size;
    return true;
}

static bool read_sizes(struct run_config *config, struct arguments *arguments, struct error *error)
{
    const struct value *sizes = &arguments->values[OPTION_SIZES];
    if (!is_given(arguments, OPTION_SIZES) && !config->throughput) {
        if (!list_doublings(arguments, error))
            return false;
    } else if (is_given(arguments, OPTION_MIN_SIZE) || is_given(arguments, OPTION_MAX_SIZE)) {
        return refuse(error, "--sizes replaces --min-size and --max-size; give one or the other");
    } else {
        arguments->values[OPTION_MIN_SIZE].present = arguments->values[OPTION_MAX_SIZE].present = false;
    }
    for (size_t i = 0; i < sizes->count; i++) {
        if (sizes->numbers[i] > config->transport->max_size)
            return refuse(
                error, "%s carries at most %zu bytes, not %" PRIu64 "\n  lower the size, or choose another --transport",
                config->transport->name, config->transport->max_size, sizes->numbers[i]);
        for (size_t earlier = 0; earlier < i; earlier++)
            if (sizes->numbers[earlier] == sizes->numbers[i])
                return refuse(error, "--sizes has %s twice; give each size once", size_label(sizes->numbers[i]).text);
        config->sizes[config->size_count++] = sizes->numbers[i];
    }
    return true;
}

static void choose_groups(struct run_config *config, const struct common_config *common)
{
    bool ipv6 = config->network.family == AF_INET6;
    if (common->group) {
        config->ping_group = config->echo_group = common->group;
    } else if (text_is(config->transport->name, "multicast")) {
        config->ping_group = ipv6 ? "ff15::88:1" : "239.255.88.1";
        config->echo_group = ipv6 ? "ff15::88:2" : "239.255.88.2";
    }
}

/* No other transport would help with these, or not the ones that the general advice names. */
static bool check_zenoh(const struct run_config *config, const struct arguments *arguments, struct error *error)
{
    const struct transport *transport = config->transport;
    if (config->middleware.id != MIDDLEWARE_ZENOH || !(transport->traits & IS_MIDDLEWARE))
        return true;
    if (is_given(arguments, OPTION_RECEIVE))
        return refuse(error, "--receive is for a DDS; on Zenoh, ddsweep takes samples in a callback\n  leave it out");
    return config->reliability == BEST_EFFORT || (transport->traits & CAN_BE_RELIABLE) ||
           refuse(error, "%s cannot be reliable\n  use --reliability best-effort, or --transport tcp or shmem",
                  transport->description);
}

static bool check_applicable(const struct run_config *config, const struct arguments *arguments, struct error *error)
{
    const struct transport *transport = config->transport;
    /* A market role that connects to another learns its transport from that one. */
    bool follows = !is_given(arguments, OPTION_TRANSPORT) &&
                   (arguments->test == CONSUMER || is_given(arguments, OPTION_UPSTREAM) ||
                    (arguments->test == PROVIDER && is_given(arguments, OPTION_NON_INTERACTIVE)));
    if (!follows && !check_zenoh(config, arguments, error))
        return false;
    for (enum option_id id = 0; !follows && id < OPTION_COUNT; id++)
        if (is_given(arguments, id) && (options[id].needs & transport->traits) != options[id].needs)
            return refuse(error, "--%s has no effect on %s, which is %s\n  leave it out, or choose another --transport",
                          options[id].name, transport->name, transport->description);
    if (config->reliability != BEST_EFFORT && !(transport->traits & CAN_BE_RELIABLE))
        return refuse(error, "%s cannot be reliable\n  use --reliability best-effort, or --transport raw-tcp or udp",
                      transport->name);
    if (config->wrapping.protection && config->middleware.id != MIDDLEWARE_CYCLONE)
        return refuse(error, "--secure is DDS Security, which ddsweep sets up only for Cyclone DDS\n  leave it out");
    if (config->wrapping.protection && !(transport->traits & CAN_BE_SECURED))
        return refuse(error,
                      "--secure is DDS Security, which is for udp, udp6 and multicast\n  choose one of those, or tls");
    if (is_given(arguments, OPTION_PROXY) &&
        !endpoint_split(text_of(arguments, OPTION_PROXY), (char[256]){0}, &(uint16_t){0}, error)) {
        error_prefix(error, "--proxy");
        return false;
    }
    if (is_given(arguments, OPTION_PROXY) && !(transport->traits & USES_HTTP) && !follows)
        return refuse(error, "--proxy has no effect on %s\n  leave it out, or use --transport websocket",
                      transport->name);
    if (config->zero_copy && !text_is(transport->name, "shmem"))
        return refuse(error,
                      "--zero-copy is for --transport shmem; iceoryx and ring never copy, and sockets always do");
    if (is_given(arguments, OPTION_WHEN_FULL) && !config->rate && !config->throughput)
        return refuse(error, "--when-full has no effect without --rate, since a closed loop waits anyway");
    if (is_given(arguments, OPTION_MULTICAST_TTL) && !config->ping_group)
        return refuse(error, "--multicast-ttl has no effect without multicast\n"
                             "  add --mcast-rcv-addr GROUP or --transport multicast");
    return true;
}

static bool read_fan_outs(struct run_config *config, const struct arguments *arguments, struct error *error)
{
    const struct value *counts = &arguments->values[OPTION_SUBSCRIBERS];
    if (config->transport->traits & STAYS_IN_PROCESS) {
        config->fan_out_count = 1;
        return (counts->count == 1 && counts->number == 1 && !config->rotate_echoer && !config->explain) ||
               refuse(error, "null stays in one process, so it has no subscribers and no floor to explain\n"
                             "  choose another --transport");
    }
    for (size_t i = 0; i < counts->count; i++) {
        if (i > 0 && counts->numbers[i] <= counts->numbers[i - 1])
            return refuse(error, "--subscribers: give the numbers in rising order, each once");
        config->fan_outs[config->fan_out_count++] = counts->numbers[i];
        config->subscribers = (uint32_t)counts->numbers[i];
    }
    return true;
}

static bool check_explain(const struct run_config *config, struct error *error)
{
    if (config->explain && (config->rate || config->rotate_echoer))
        return refuse(error, "--explain divides one closed loop, so it does not go with --%s; run them apart",
                      config->rate ? "rate" : "rotate-echoer");
    return !config->explain || config->iterations >= BREAKDOWN_ROUNDS ||
           refuse(error, "--explain measures in %d rounds; raise --num-iter", BREAKDOWN_ROUNDS);
}

/* The kernel stops a real-time thread that never sleeps, which looks like a stall of the transport. */
static void warn_of_throttling(const struct run_config *config, const struct arguments *arguments,
                               struct notes *warnings)
{
    if ((config->wait == WAIT_SPIN || config->explain) && is_given(arguments, OPTION_PRIORITY) &&
        host_setting("/proc/sys/kernel/sched_rt_runtime_us"))
        notes_add(warnings, "on isolated cores, run `sysctl -w kernel.sched_rt_runtime_us=-1`, because the kernel may "
                            "pause a spinning real-time thread for 50 ms each second");
}

static bool read_baseline(struct run_config *config, struct common_config *common, const struct arguments *arguments,
                          struct error *error)
{
    const char *path = text_of(arguments, OPTION_BASELINE);
    if (!path)
        return true;
    if (!run_config_subtracts_return_leg(config))
        return refuse(error, "--baseline has no use with one subscriber, where one way is half the round trip\n"
                             "  add --subscribers N, or leave it out");
    json_t *stated = arguments_to_config(arguments), *saved = baseline_load(path, stated, &common->warnings, error);
    config->baseline = json_array();
    for (enum reliability reliability = BEST_EFFORT; saved && reliability <= RELIABLE; reliability++) {
        for (size_t i = 0; run_config_has(config, reliability) && i < config->size_count; i++)
            if (json_array_append(config->baseline,
                                  baseline_find(saved, config->sizes[i], reliability_names[reliability])))
                refuse(error,
                       "%s has no finished one-to-one %s row for %" PRIu64 " bytes\n"
                       "  measure the baseline with the same sizes and reliability, or leave --baseline out",
                       path, reliability_names[reliability], config->sizes[i]);
    }
    json_decref(saved);
    json_decref(stated);
    return !error_is_set(error);
}

void publisher_options_start(struct run_config *config, struct common_config *common, const struct arguments *arguments)
{
    *config = (struct run_config){
        .throughput = arguments->test == THROUGHPUT,
        .network = common->network,
        .transport = common->transport,
        .reliability = (enum reliability)number_of(arguments, OPTION_RELIABILITY),
        .qos = common->qos,
        .middleware = common->middleware,
        .credentials = &common->credentials,
        .pattern = &common->pattern,
        .type = common->type,
        .wrapping = {.payload = common->pattern.id,
                     .tcp_delay = is_given(arguments, OPTION_TCP_DELAY),
                     .protection = (enum protection)number_of(arguments, OPTION_SECURE),
                     .compression = (enum compression)number_of(arguments, OPTION_COMPRESSION_TYPE),
                     .compression_level = (uint32_t)number_of(arguments, OPTION_COMPRESSION_LEVEL)},
        .multicast_ttl = (uint32_t)number_of(arguments, OPTION_MULTICAST_TTL),
        .send_buffer = (uint32_t)number_of(arguments, OPTION_SEND_BUF_SIZE),
        .receive_buffer = (uint32_t)number_of(arguments, OPTION_RECV_BUF_SIZE),
        .wait = text_is(text_of(arguments, OPTION_WAIT), "spin") ? WAIT_SPIN : WAIT_BLOCK,
        .touch = is_given(arguments, OPTION_TOUCH),
        .zero_copy = is_given(arguments, OPTION_ZERO_COPY),
        .rate = number_of(arguments, OPTION_RATE),
        .skips_when_full = text_is(text_of(arguments, OPTION_WHEN_FULL), "would-block"),
        .rotate_echoer = is_given(arguments, OPTION_ROTATE_ECHOER),
        .explain = is_given(arguments, OPTION_EXPLAIN),
        .timeout_ns = number_of(arguments, OPTION_TIMEOUT),
        .iterations = number_of(arguments, OPTION_NUM_ITER),
        .warmup = number_of(arguments, OPTION_WARMUP),
    };
    choose_groups(config, common);
    warn_of_throttling(config, arguments, &common->warnings);
}

bool publisher_options_check_path(const struct run_config *config, const struct arguments *arguments,
                                  struct error *error)
{
    return check_applicable(config, arguments, error) && qos_options_check(config, arguments, error) &&
           middleware_options_check(config, error);
}

bool publisher_options_read(struct run_config *config, struct common_config *common, struct arguments *arguments,
                            struct error *error)
{
    bool throughput = arguments->test == THROUGHPUT;
    if (!common_options_read(common, arguments, error) || !workload_options_set_defaults(arguments, error))
        return false;
    publisher_options_start(config, common, arguments);
    workload_options_read(config, arguments);
    return read_fan_outs(config, arguments, error) && check_explain(config, error) &&
           read_sizes(config, arguments, error) && check_applicable(config, arguments, error) &&
           type_options_fit_sizes(config, &common->warnings, arguments, error) &&
           (!throughput || stream_options_read(config, common, arguments, error)) &&
           qos_options_check(config, arguments, error) && middleware_options_check(config, error) &&
           (!throughput || persistence_options_read(config, arguments, error)) &&
           load_options_read(config, common, arguments, error) && read_baseline(config, common, arguments, error) &&
           file_options_check_outputs(arguments, error);
}

void publisher_options_free(struct run_config *config)
{
    json_decref(config->baseline);
}
