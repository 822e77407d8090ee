#include "cli/config/stream_options.h"

#include "base/os/clock.h"
#include "cli/config/defaults.h"
#include "cli/config/threads.h"

#include <inttypes.h>
#include <unistd.h>

static bool sends(const struct arguments *arguments)
{
    return !is_given(arguments, OPTION_APP_TYPE) ||
           (number_of(arguments, OPTION_MSG_RATE) && !is_given(arguments, OPTION_REFLECT_MSGS));
}

static bool check_combination(const struct arguments *arguments, struct error *error)
{
    static const struct option_rule rules[] = {
        {OPTION_MAX_P99, OPTION_FIND_MAX, true},         {OPTION_MAX_MEAN, OPTION_FIND_MAX, true},
        {OPTION_PACK_DELAY, OPTION_PACK, true},          {OPTION_SEND_PORT, OPTION_SEND_ADDR, true},
        {OPTION_SEND_ADDR, OPTION_MCAST_RCV_ADDR, true}, {OPTION_RECV_PORT, OPTION_MCAST_RCV_ADDR, true},
        {OPTION_SEND_PORT, OPTION_APP_TYPE, true},       {OPTION_RECV_PORT, OPTION_APP_TYPE, true},
        {OPTION_UNICAST_PORT, OPTION_APP_TYPE, true},    {OPTION_MSG_COUNT, OPTION_RUN_TIME, false},
        {OPTION_MSG_COUNT, OPTION_FIND_MAX, false},      {OPTION_THREADS, OPTION_PUBLISHERS, false},
        {OPTION_PACK, OPTION_ZERO_COPY, false},          {OPTION_INSTANCES, OPTION_ZERO_COPY, false},
        {OPTION_PACK_DELAY, OPTION_TICK_RATE, false}};
    if (!arguments_check_rules(arguments, rules, COUNT_OF(rules), error))
        return false;
    const struct value *rates = &arguments->values[OPTION_MSG_RATE];
    for (size_t i = 0; i < rates->count; i++)
        if (rates->numbers[i] == 0 && (rates->count > 1 || !is_given(arguments, OPTION_APP_TYPE)))
            return refuse(error, "--msg-rate 0 is for an --app-type end that only receives; for no limit, give max");
    return rates->count == 1 || !is_given(arguments, OPTION_FIND_MAX) ||
           refuse(error,
                  "--find-max chooses its own rates; give --msg-rate once, as the first to try, or leave it out");
}

bool stream_options_set_defaults(struct arguments *arguments, struct error *error)
{
    bool eta = is_given(arguments, OPTION_APP_TYPE), search = is_given(arguments, OPTION_FIND_MAX);
    arguments_default(arguments, OPTION_MSG_RATE, search ? NUMBER_UNLIMITED : 100000);
    arguments_default(arguments, OPTION_SIZES, 76);
    if (is_given(arguments, OPTION_LATE_JOIN))
        arguments_default(arguments, OPTION_SUBSCRIBERS, 2);
    arguments_default(arguments, OPTION_LATENCY_MSG_RATE, eta ? 10 : 1000);
    arguments_default(arguments, OPTION_WRITE_STATS_INTERVAL, (eta ? 5 : 1) * SECOND);
    uint64_t run_time_ns = (eta ? 300 : 5) * SECOND;
    if (!is_given(arguments, OPTION_MSG_COUNT))
        arguments_default(arguments, OPTION_RUN_TIME, search ? SECOND : run_time_ns);
    if (eta) {
        static char summary[64];
        TEXT_FORMAT(summary, "TransportSummary_%d.out", (int)getpid());
        arguments_default(arguments, OPTION_TICK_RATE, 1000);
        if (!is_given(arguments, OPTION_DOMAIN_ID))
            arguments_default(arguments, OPTION_PORT, 14002);
        if (!is_given(arguments, OPTION_STATS_FILE))
            arguments_set_text(arguments, OPTION_STATS_FILE, "TransportStats");
        if (!is_given(arguments, OPTION_SUMMARY_FILE))
            arguments_set_text(arguments, OPTION_SUMMARY_FILE, summary);
    }
    return check_combination(arguments, error);
}

bool stream_options_leads(const struct arguments *arguments)
{
    union address sends_to, receives_on;
    if (is_given(arguments, OPTION_SEND_ADDR) && address_parse(text_of(arguments, OPTION_SEND_ADDR), &sends_to) &&
        address_parse(text_of(arguments, OPTION_MCAST_RCV_ADDR), &receives_on)) {
        sends_to = address_with_port(sends_to, (uint16_t)number_of(arguments, OPTION_SEND_PORT));
        receives_on = address_with_port(receives_on, (uint16_t)number_of(arguments, OPTION_RECV_PORT));
        if (address_compare(&sends_to, &receives_on) != 0)
            return address_compare(&sends_to, &receives_on) < 0;
    }
    return text_is(text_of(arguments, OPTION_APP_TYPE), "server");
}

static uint64_t rate_of(uint64_t stated)
{
    return stated == NUMBER_UNLIMITED ? 0 : stated;
}

static ddsweep_Flow read_flow(const struct arguments *arguments)
{
    return (ddsweep_Flow){.size = (uint32_t)number_of(arguments, OPTION_SIZES),
                          .pack = (uint32_t)number_of(arguments, OPTION_PACK),
                          .warmup = is_given(arguments, OPTION_WARMUP) ? number_of(arguments, OPTION_WARMUP)
                                                                       : WARMUP_AUTOMATIC,
                          .count = number_of(arguments, OPTION_MSG_COUNT),
                          .duration_ns = number_of(arguments, OPTION_RUN_TIME),
                          .rate = rate_of(number_of(arguments, OPTION_MSG_RATE)),
                          .tick_rate = number_of(arguments, OPTION_TICK_RATE),
                          .stamp_rate = number_of(arguments, OPTION_LATENCY_MSG_RATE) == NUMBER_UNLIMITED
                                            ? STAMP_ALL
                                            : number_of(arguments, OPTION_LATENCY_MSG_RATE),
                          .pack_delay_ns = number_of(arguments, OPTION_PACK_DELAY),
                          .skips_when_full = text_is(text_of(arguments, OPTION_WHEN_FULL), "would-block")};
}

static bool read_connections(struct common_config *common, const struct arguments *arguments, uint32_t *count,
                             struct error *error)
{
    *count = (uint32_t)number_of(arguments, OPTION_PUBLISHERS);
    return !is_given(arguments, OPTION_THREADS) ||
           threads_parse(text_of(arguments, OPTION_THREADS), common->connection_cpus, count, error);
}

/* Only DDS over UDP can lose a packet and get it back. */
static bool read_loss(struct run_config *config, const struct arguments *arguments, struct error *error)
{
    uint32_t loss_ppm = (uint32_t)number_of(arguments, OPTION_LOSS);
    bool repairs = (config->transport->traits & (IS_DDS | USES_SOCKETS | USES_TCP)) == (IS_DDS | USES_SOCKETS);
    if (repairs)
        config->stream.loss_ppm = loss_ppm;
    else
        config->flow.loss_ppm = loss_ppm;
    return !loss_ppm || repairs || config->reliability == BEST_EFFORT ||
           refuse(error,
                  "--loss: %s has no packets that could be lost and sent again\n  add --reliability best-effort, or "
                  "use --transport udp",
                  config->transport->name);
}

static bool check_fit(const struct run_config *config, const struct arguments *arguments, struct error *error)
{
    for (size_t i = 0; i < config->size_count; i++)
        if (config->sizes[i] * config->flow.pack > config->transport->max_size)
            return refuse(error,
                          "%s carries at most %zu bytes, and a pack of %u would have %" PRIu64
                          "\n  lower --pack or the size",
                          config->transport->name, config->transport->max_size, config->flow.pack,
                          config->sizes[i] * config->flow.pack);
    if (config->connections > 1 && (config->ping_group || is_given(arguments, OPTION_UNICAST_PORT)))
        return refuse(error, "several connections need ports of their own, so they do not go with multicast or "
                             "--unicast-port\n  use one thread, and spread the load with --topics");
    if (config->connections * (config->subscribers + 1) > MAX_SUBSCRIBERS + 1)
        return refuse(error, "%u connections to %u subscribers need more than a domain's %d ports; lower either",
                      config->connections, config->subscribers, MAX_SUBSCRIBERS + 1);
    if (config->subscribers == 0 && (config->reflects || config->one_end))
        return refuse(error, "null has no other end; choose another --transport");
    return true;
}

void stream_options_read_link(struct run_config *config, struct common_config *common,
                              const struct arguments *arguments)
{
    bool dds = config->transport->traits & IS_DDS, sockets = config->transport->traits & USES_SOCKETS;
    config->stream = (struct link_config){.topics = (uint32_t)number_of(arguments, OPTION_TOPICS),
                                          .instances = (uint32_t)number_of(arguments, OPTION_INSTANCES),
                                          .batch = dds && sockets && !is_given(arguments, OPTION_DIRECT_WRITE),
                                          .batch_bytes = (uint32_t)number_of(arguments, OPTION_HIGH_WATER_MARK),
                                          .fragment_bytes = (uint32_t)number_of(arguments, OPTION_MAX_FRAGMENT_SIZE),
                                          .output_buffers = (uint32_t)number_of(arguments, OPTION_OUTPUT_BUFS)};
    if (config->stream.fragment_bytes && !(dds && sockets))
        notes_add(&common->warnings, "--max-fragment-size is not applied: it is for a DDS over sockets, and this is %s",
                  config->transport->description);
    else if (config->stream.fragment_bytes && config->stream.fragment_bytes < 1025)
        notes_add(&common->warnings, "--max-fragment-size is raised to 1025, the least that DDS allows");
    if (config->stream.output_buffers && !(dds && sockets) &&
        (config->stream.output_buffers > 256 || !(config->transport->traits & SHARES_MEMORY)))
        notes_add(&common->warnings, "--output-bufs is not applied as given: %s",
                  sockets ? "a socket has only --send-buf-size" : "a shared-memory queue holds at most 256");
}

void stream_options_read_rates(struct run_config *config, const struct arguments *arguments, enum option_id id)
{
    const struct value *rates = &arguments->values[id];
    for (size_t i = 0; sends(arguments) && i < rates->count; i++)
        config->rates[config->rate_count++] = rate_of(rates->numbers[i]);
    config->find_max = is_given(arguments, OPTION_FIND_MAX);
    config->max_p99_ns = number_of(arguments, OPTION_MAX_P99);
    config->max_mean_ns = number_of(arguments, OPTION_MAX_MEAN);
}

bool stream_options_read(struct run_config *config, struct common_config *common, const struct arguments *arguments,
                         struct error *error)
{
    config->flow = read_flow(arguments);
    stream_options_read_rates(config, arguments, OPTION_MSG_RATE);
    stream_options_read_link(config, common, arguments);
    config->one_end = is_given(arguments, OPTION_APP_TYPE);
    config->reflects = is_given(arguments, OPTION_REFLECT_MSGS);
    config->interval_ns = number_of(arguments, OPTION_WRITE_STATS_INTERVAL);
    config->linger_ns = number_of(arguments, OPTION_LINGER);
    config->receiver_work_ns = number_of(arguments, OPTION_RECEIVER_WORK);
    config->connection_cpus = common->connection_cpus;
    if (is_given(arguments, OPTION_SEND_ADDR))
        config->ping_group = text_of(arguments, OPTION_SEND_ADDR);
    return read_connections(common, arguments, &config->connections, error) && read_loss(config, arguments, error) &&
           check_fit(config, arguments, error);
}

bool stream_options_read_client(struct subscriber_setup *client, struct common_config *common,
                                const struct arguments *arguments, struct error *error)
{
    static const enum option_id leaders[] = {
        OPTION_JSON,          OPTION_HTML,    OPTION_CSV,       OPTION_MARKDOWN,    OPTION_HLOG,
        OPTION_JUNIT,         OPTION_REQUIRE, OPTION_LABEL,     OPTION_SUBSCRIBERS, OPTION_FIND_MAX,
        OPTION_MSG_COUNT,     OPTION_TOPICS,  OPTION_INSTANCES, OPTION_LOSS,        OPTION_LINGER,
        OPTION_RECEIVER_WORK, OPTION_TOUCH,   OPTION_ZERO_COPY, OPTION_DEADLINE,    OPTION_LOAD};
    for (enum option_id id = OPTION_PERSIST; id <= OPTION_LATE_JOIN; id++)
        if (is_given(arguments, id) && (id != OPTION_PERSIST || number_of(arguments, id) != ddsweep_NOT_PERSISTED))
            return refuse(error, "--%s does not go with --app-type\n  use the commands publisher, subscriber and store",
                          options[id].name);
    for (size_t i = 0; i < COUNT_OF(leaders); i++)
        if (is_given(arguments, leaders[i]))
            return refuse(error,
                          "--%s belongs to the end that leads the test\n  give it to the server or, on multicast, to "
                          "the end with the lower -sa",
                          options[leaders[i]].name);
    if (arguments->values[OPTION_MSG_RATE].count > 1 || arguments->values[OPTION_SIZES].count > 1)
        return refuse(error, "a client streams at one rate and one size; give the lists to the server");
    client->test = "throughput";
    client->offer = (ddsweep_Offer){.streams = sends(arguments),
                                    .reflects = is_given(arguments, OPTION_REFLECT_MSGS),
                                    .flow = read_flow(arguments),
                                    .interval_ns = number_of(arguments, OPTION_WRITE_STATS_INTERVAL)};
    client->send_group = text_of(arguments, OPTION_SEND_ADDR);
    client->send_port = (uint16_t)number_of(arguments, OPTION_SEND_PORT);
    client->connection_cpus = common->connection_cpus;
    return !(is_given(arguments, OPTION_THREADS) || is_given(arguments, OPTION_PUBLISHERS)) ||
           read_connections(common, arguments, &client->connections, error);
}
