#include "cli/config/market_options.h"

#include "base/os/clock.h"
#include "base/os/host.h"
#include "cli/config/defaults.h"
#include "cli/config/file_options.h"
#include "cli/config/publisher_options.h"
#include "cli/config/stream_options.h"
#include "cli/config/threads.h"
#include "qos/qos.h"

#include <inttypes.h>
#include <sys/param.h>
#include <unistd.h>

enum { CONSUMER_PORT = 14002, PROVIDER_PORT = 14003 };

static bool is_whole(const struct arguments *arguments)
{
    return arguments->test == MARKET;
}

static void default_file(struct arguments *arguments, enum option_id id, const char *consumer, const char *provider,
                         const char *non_interactive)
{
    if (is_given(arguments, id))
        return;
    if (arguments->command == CONSUMER)
        arguments_set_text(arguments, id, consumer);
    else if (is_given(arguments, OPTION_NON_INTERACTIVE))
        arguments_set_text(arguments, id, non_interactive);
    else
        arguments_set_text(arguments, id, provider);
}

static uint64_t default_steady_state_ns(const struct arguments *arguments)
{
    if (is_given(arguments, OPTION_RUN_TIME))
        return number_of(arguments, OPTION_RUN_TIME);
    if (is_given(arguments, OPTION_FIND_MAX))
        return SECOND;
    return (is_whole(arguments) ? 5 : 300) * SECOND;
}

/* A role has the defaults of the ETA PerfTools. */
static void set_defaults(struct arguments *arguments)
{
    bool whole = is_whole(arguments), search = is_given(arguments, OPTION_FIND_MAX);
    bool pushes = is_given(arguments, OPTION_NON_INTERACTIVE);
    if (arguments->test != CONSUMER || search)
        arguments_default(arguments, OPTION_UPDATE_RATE, search ? NUMBER_UNLIMITED : 100000);
    if (arguments->test != CONSUMER || arguments->values[OPTION_UPDATE_RATE].present)
        arguments_default(arguments, OPTION_LATENCY_UPDATE_RATE, whole ? 1000 : 10);
    arguments_default(arguments, OPTION_TICK_RATE, 1000);
    arguments_default(arguments, OPTION_WRITE_STATS_INTERVAL, (whole ? 1 : 5) * SECOND);
    arguments_default(arguments, OPTION_STEADY_STATE_TIME, default_steady_state_ns(arguments));
    arguments_default(arguments, OPTION_OPEN_LIMIT, MAX(1000000, whole ? number_of(arguments, OPTION_ITEM_COUNT) : 0));
    if (whole) {
        arguments_default(arguments, OPTION_HUBS, is_given(arguments, OPTION_HUB) || pushes);
        if (!arguments->values[OPTION_TIMEOUT].present)
            arguments_default(arguments, OPTION_TIMEOUT,
                              10 * SECOND + number_of(arguments, OPTION_CONSUMERS) / 4 * SECOND);
        return;
    }
    arguments_default(arguments, OPTION_RUN_TIME, 360 * SECOND);
    if (!is_given(arguments, OPTION_DOMAIN_ID))
        arguments_default(arguments, OPTION_PORT, pushes ? PROVIDER_PORT : CONSUMER_PORT);
    if (arguments->command != HUB) {
        default_file(arguments, OPTION_STATS_FILE, "ConsStats", "ProvStats", "NIProvStats");
        default_file(arguments, OPTION_SUMMARY_FILE, "ConsSummary.out", "ProvSummary.out", "NIProvSummary.out");
    }
}

static bool check_combination(const struct arguments *arguments, struct error *error)
{
    static const struct option_rule rules[] = {{OPTION_MAX_P99, OPTION_FIND_MAX, true},
                                               {OPTION_MAX_MEAN, OPTION_FIND_MAX, true},
                                               {OPTION_SNAPSHOT, OPTION_FIND_MAX, false},
                                               {OPTION_BY_ORDER, OPTION_ITEM_FILE, false},
                                               {OPTION_COMMON_SHARE, OPTION_COMMON_ITEM_COUNT, false}};
    static const struct option_rule provider_rules[] = {{OPTION_ITEM_COUNT, OPTION_NON_INTERACTIVE, true},
                                                        {OPTION_ITEM_FILE, OPTION_NON_INTERACTIVE, true},
                                                        {OPTION_BY_ORDER, OPTION_NON_INTERACTIVE, true},
                                                        {OPTION_COMMON_ITEM_COUNT, OPTION_NON_INTERACTIVE, true}};
    static const enum option_id schedules[][2] = {{OPTION_POSTING_RATE, OPTION_POSTING_LATENCY_RATE},
                                                  {OPTION_GENERIC_MSG_RATE, OPTION_GENERIC_MSG_LATENCY_RATE}};
    for (size_t i = 0; i < COUNT_OF(schedules); i++) {
        if (number_of(arguments, schedules[i][1]) && !number_of(arguments, schedules[i][0]))
            refuse(error, "--%s has no effect without --%s", options[schedules[i][1]].name,
                   options[schedules[i][0]].name);
        if (number_of(arguments, schedules[i][0]) && is_given(arguments, OPTION_SNAPSHOT))
            refuse(error, "--%s needs open items, and --snapshot leaves none; give one of them",
                   options[schedules[i][0]].name);
    }
    if (is_whole(arguments) && !number_of(arguments, OPTION_HUBS) &&
        (is_given(arguments, OPTION_CACHE) || is_given(arguments, OPTION_MAX_BACKLOG)))
        refuse(error, "--cache and --max-backlog have no effect without --hub");
    if (text_is(text_of(arguments, OPTION_CACHE), "off") && is_given(arguments, OPTION_NON_INTERACTIVE))
        refuse(error,
               "a non-interactive provider cannot be asked for an image, so its hub needs the cache; leave it on");
    if (is_given(arguments, OPTION_UPSTREAM) && is_given(arguments, OPTION_PROVIDER_PORT))
        refuse(error, "a hub has either an --upstream or non-interactive providers; give that or --provider-port");
    if (arguments->test == CONSUMER && is_given(arguments, OPTION_LATENCY_UPDATE_RATE) &&
        !arguments->values[OPTION_UPDATE_RATE].present)
        refuse(error, "--latency-update-rate is the provider's, unless the consumer sets --update-rate or --find-max");
    return arguments_check_rules(arguments, rules, COUNT_OF(rules), error) &&
           (arguments->test != PROVIDER ||
            arguments_check_rules(arguments, provider_rules, COUNT_OF(provider_rules), error)) &&
           !error_is_set(error);
}

static bool read_rates(struct market_options *market, const struct arguments *arguments, struct error *error)
{
    const struct value *rates = &arguments->values[OPTION_UPDATE_RATE];
    struct market_setup *setup = &market->setup;
    struct run_config *config = market->config;
    stream_options_read_rates(config, arguments, OPTION_UPDATE_RATE);
    setup->steers = config->find_max || rates->count > (arguments->test == CONSUMER ? 0 : 1);
    if (rates->count > 1 && (config->find_max || arguments->test == PROVIDER || setup->snapshot))
        return refuse(
            error,
            "give --update-rate one rate here; a list is for `market` or `consumer`, without --find-max or --snapshot");
    for (size_t i = 0; setup->steers && i < rates->count; i++)
        if (rates->numbers[i] == 0)
            return refuse(error, "--update-rate 0 cannot be tried; give it alone, to `market` or `provider`");
    if (setup->steers && setup->steady_ns == 0)
        return refuse(error, "--steady-state-time is how long each rate is tried, so it cannot be 0");
    setup->updates = (struct pace){setup->steers ? 0 : rates->number, number_of(arguments, OPTION_LATENCY_UPDATE_RATE)};
    return true;
}

static void read_workload(struct market_setup *setup, const struct arguments *arguments)
{
    bool packs_all = arguments->command == HUB && !is_given(arguments, OPTION_MAX_PACK_COUNT);
    setup->timeout_ns = number_of(arguments, OPTION_TIMEOUT);
    setup->interval_ns = number_of(arguments, OPTION_WRITE_STATS_INTERVAL);
    setup->run_ns = is_whole(arguments) ? 0 : number_of(arguments, OPTION_RUN_TIME);
    setup->spin = text_is(text_of(arguments, OPTION_WAIT), "spin");
    setup->pack_count = packs_all ? SIZE_MAX : number_of(arguments, OPTION_MAX_PACK_COUNT);
    setup->pack_bytes = number_of(arguments, OPTION_PACK_BUF_SIZE);
    setup->service_name = text_of(arguments, OPTION_SERVICE_NAME);
    setup->service_id = number_of(arguments, OPTION_SERVICE_ID);
    setup->tick_rate = number_of(arguments, OPTION_TICK_RATE);
    setup->request_rate = number_of(arguments, OPTION_REQUEST_RATE);
    setup->posts =
        (struct pace){number_of(arguments, OPTION_POSTING_RATE), number_of(arguments, OPTION_POSTING_LATENCY_RATE)};
    setup->generics = (struct pace){number_of(arguments, OPTION_GENERIC_MSG_RATE),
                                    number_of(arguments, OPTION_GENERIC_MSG_LATENCY_RATE)};
    setup->open_limit = number_of(arguments, OPTION_OPEN_LIMIT);
    setup->refresh_burst = number_of(arguments, OPTION_REFRESH_BURST_SIZE);
    setup->steady_ns = number_of(arguments, OPTION_STEADY_STATE_TIME);
    setup->delay_ns = number_of(arguments, OPTION_DELAY_STEADY_STATE_CALC);
    setup->snapshot = is_given(arguments, OPTION_SNAPSHOT);
    setup->verify = is_given(arguments, OPTION_VERIFY);
    setup->caches = text_is(text_of(arguments, OPTION_CACHE), "on");
    setup->max_backlog = number_of(arguments, OPTION_MAX_BACKLOG);
}

/* In a whole test, --threads is for the consumers. Without a hub the provider has as many threads, but not pinned. */
static bool read_membership(struct market_options *market, const struct arguments *arguments, struct error *error)
{
    struct market_setup *setup = &market->setup;
    const struct value *member = &arguments->values[OPTION_MEMBER];
    bool consumes = market_has(arguments, CONSUMER);
    setup->whole = is_whole(arguments);
    setup->group = member->count ? member->numbers[0] : host_random_id() >> 2 | 1;
    setup->cookie = consumes && member->count > 1 ? (uint32_t)MAX(member->numbers[1], 1) : 1;
    setup->consumers = consumes ? (uint32_t)number_of(arguments, OPTION_CONSUMERS) : 1;
    setup->thread_cpus = market->common->connection_cpus;
    setup->threads = 1;
    if (is_given(arguments, OPTION_THREADS) &&
        !threads_parse(text_of(arguments, OPTION_THREADS), market->common->connection_cpus, &setup->threads, error))
        return false;
    if (setup->whole && !consumes) {
        memset(market->common->connection_cpus, 0, sizeof market->common->connection_cpus);
        if (number_of(arguments, OPTION_HUBS))
            setup->threads = 1;
    }
    return setup->consumers * setup->threads <= MAX_SUBSCRIBERS ||
           refuse(error, "%u consumers with %u threads each are more than the %d connections of a test; lower either",
                  setup->consumers, setup->threads, MAX_SUBSCRIBERS);
}

static bool read_path(struct market_options *market, struct arguments *arguments, struct error *error)
{
    struct run_config *config = market->config;
    if (!(config->transport->traits & CAN_BE_RELIABLE) || (config->transport->traits & STAYS_IN_PROCESS))
        return refuse(
            error, "market data needs a reliable path between processes, which %s is not\n  choose another --transport",
            config->transport->name);
    if (config->reliability != RELIABLE)
        return refuse(error, "market data is always reliable, since a lost image would leave its item blank\n"
                             "  give --reliable, or a QoS profile whose writer and reader are both reliable");
    config->throughput = true;
    config->subscribers = 1;
    config->sizes[config->size_count++] = SAMPLE_MIN_SIZE + market->setup.pack_bytes;
    /* Shared memory is sized for this many connections with full queues. */
    config->connections = (uint32_t)MIN(number_of(arguments, OPTION_CONSUMERS) + 3, 16);
    stream_options_read_link(config, market->common, arguments);
    struct qos qos = run_config_link(config, RELIABLE).qos;
    if (qos.writer.lifespan != QOS_INFINITE ||
        (((config->transport->traits & USES_SOCKETS) || transport_repairs_memory(config->transport)) &&
         (qos.writer.history != QOS_KEEP_ALL || qos.reader.history != QOS_KEEP_ALL)))
        return refuse(error, "keep-last history and a lifespan can lose messages, and market data must not\n  use "
                             "--history all, and a profile without a lifespan");
    /* Cyclone keeps 4 KiB for each unacknowledged sample, so its usual 1 MiB of single updates would take 30 MB. */
    struct middleware *middleware = &config->middleware;
    middleware->chose_output_buffers = (config->transport->traits & IS_CYCLONE) && config->stream.batch &&
                                       market->setup.pack_count == 1 && !config->stream.output_buffers &&
                                       middleware->preset == PRESET_TUNED &&
                                       !user_config_sets(middleware->config, "Internal/Watermarks");
    if (middleware->chose_output_buffers)
        config->stream.output_buffers = (uint32_t)MAX((640 << 10) / config->sizes[0], 4);
    return publisher_options_check_path(config, arguments, error);
}

static bool read_upstream(struct network_config *network, const char *text, struct error *error)
{
    char host[256];
    TEXT_COPY(host, text);
    uint64_t port = CONSUMER_PORT;
    char *colon = strrchr(host, ':');
    if (colon && (colon == strchr(host, ':') || colon[-1] == ']')) {
        *colon = '\0';
        number_parse_within(colon + 1, UNIT_PLAIN, options[OPTION_PORT].min, options[OPTION_PORT].max, &port, error);
    }
    *network = (struct network_config){network->domain_id, (uint16_t)port};
    if (!error_is_set(error) &&
        network_choose(network, NULL, (const char *const[]){host}, host[0] != '\0', false, error))
        return true;
    error_prefix(error, "--upstream");
    return false;
}

/* In a whole test, the process that the consumers connect to has the base port, and each one upstream of it the next.
 */
static bool read_endpoints(struct market_options *market, const struct arguments *arguments, struct error *error)
{
    struct market_setup *setup = &market->setup;
    struct network_config *own = &market->config->network, *remote = &market->client.network;
    bool pushes = is_given(arguments, OPTION_NON_INTERACTIVE), hub = arguments->command == HUB;
    market->client = common_options_for_subscriber(market->common, arguments);
    bool connects = hub ? is_given(arguments, OPTION_UPSTREAM) : pushes;
    if (connects || arguments->command == CONSUMER)
        setup->client = &market->client;
    if (setup->whole && arguments->command != MARKET) {
        uint64_t hubs = number_of(arguments, OPTION_HUBS), level = arguments->values[OPTION_MEMBER].numbers[1];
        uint16_t edge = network_control_port(own, PUBLISHER_COOKIE);
        own->port = (uint16_t)(edge + (arguments->command == CONSUMER ? 0 : hubs - level));
        if (arguments->command == CONSUMER)
            remote->port = edge;
        else
            remote->port = (uint16_t)(hub ? own->port + 1 : own->port - 1);
        if (hub && !(pushes && level == 1))
            setup->client = &market->client;
    } else if (hub && setup->client) {
        /* A hub's options are for the links that it offers, and not for its upstream link. */
        market->client = (struct subscriber_setup){*own, .qos = qos_unset(), .wait = market->client.wait,
                                                   .proxy = market->client.proxy, .multicast_ttl = -1};
        return read_upstream(remote, text_of(arguments, OPTION_UPSTREAM), error);
    } else if (hub && setup->caches) {
        setup->provider_port =
            (uint16_t)(is_given(arguments, OPTION_PROVIDER_PORT) ? number_of(arguments, OPTION_PROVIDER_PORT)
                                                                 : network_control_port(own, PUBLISHER_COOKIE) + 1U);
    }
    return !remote->by_shared_memory ||
           refuse(error,
                  "--peer shmem:// is for `subscriber`; market roles on one host find each other without --peer");
}

bool market_options_read(struct market_options *market, struct run_config *config, struct common_config *common,
                         struct arguments *arguments, struct error *error)
{
    market->config = config;
    market->common = common;
    set_defaults(arguments);
    if (!check_combination(arguments, error) || !common_options_read(market->common, arguments, error))
        return false;
    if (is_whole(arguments) && is_given(arguments, OPTION_RUN_TIME) && is_given(arguments, OPTION_STEADY_STATE_TIME))
        notes_add(&market->common->warnings,
                  "--run-time is not applied: in `market` it means --steady-state-time, which is given too");
    publisher_options_start(market->config, market->common, arguments);
    market->setup.config = market->config;
    read_workload(&market->setup, arguments);
    return read_rates(market, arguments, error) && read_membership(market, arguments, error) &&
           read_path(market, arguments, error) && read_endpoints(market, arguments, error) &&
           file_options_check_outputs(arguments, error) &&
           market_read_inputs(&market->setup, arguments, &market->common->warnings, error);
}

void market_options_narrow_to_member(struct market_options *market, struct arguments *arguments)
{
    struct value *cpus = &arguments->values[OPTION_CPUS];
    uint64_t number = arguments->values[OPTION_MEMBER].numbers[1], hubs = number_of(arguments, OPTION_HUBS);
    arguments_imply(arguments, OPTION_WHOLE_TEST, OPTION_WHOLE_TEST);
    if (cpus->count)
        cpus->numbers[0] = cpus->numbers[(number + (arguments->command == CONSUMER ? hubs : 0)) % cpus->count];
    for (enum option_id id = 0; id < OPTION_COUNT && arguments->writes_elsewhere; id++)
        if (options[id].type == TYPE_OUTPUT_FILE || id == OPTION_REQUIRE)
            arguments->values[id] = (struct value){0};
    uint64_t spinners = 2 * (1 + hubs + number_of(arguments, OPTION_CONSUMERS));
    if (market->setup.spin && !is_given(arguments, OPTION_TYPED) && (long)spinners > sysconf(_SC_NPROCESSORS_ONLN))
        notes_add(&market->common->warnings,
                  "use --wait block, because each process has two spinning threads, %" PRIu64
                  " in all, on fewer cores; "
                  "they take turns, and the figures show the scheduler",
                  spinners);
}

void market_options_free(struct market_options *market)
{
    items_free(&market->setup.items);
    templates_free(&market->setup.templates);
    dictionary_free(market->setup.dictionary);
}
