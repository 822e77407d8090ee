#include "cli/config/settings.h"

#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "base/parts.h"
#include "cli/config/defaults.h"
#include "cli/config/file_options.h"
#include "cli/config/persistence_options.h"
#include "cli/config/publisher_options.h"
#include "cli/config/stream_options.h"
#include "transport/modules/module.h"

static bool read_control_credentials(struct credentials *credentials, const struct arguments *arguments,
                                     struct error *error)
{
    if (!is_given(arguments, OPTION_CREDENTIALS))
        return refuse(error, "--secure-control needs credentials\n  " CREDENTIALS_CURE);
    if (!credentials_find(credentials, text_of(arguments, OPTION_CREDENTIALS), error))
        return false;
    if (is_given(arguments, OPTION_CERT))
        TEXT_COPY(credentials->certificate, text_of(arguments, OPTION_CERT));
    if (is_given(arguments, OPTION_KEY))
        TEXT_COPY(credentials->key, text_of(arguments, OPTION_KEY));
    if (is_given(arguments, OPTION_CASTORE))
        TEXT_COPY(credentials->authority, text_of(arguments, OPTION_CASTORE));
    return credentials_check(credentials, error);
}

/* Subscribers on other hosts may have a module that this one lacks. */
static bool check_subscribers_module(const struct settings *settings, struct error *error)
{
    enum middleware_id id = settings->common.middleware.subscribers_id;
    return settings->placement.kind != PLACED_HERE || id == MIDDLEWARE_CYCLONE || module_load(id, error);
}

static bool resolve_whole_test(struct settings *settings, struct arguments *arguments, struct error *error)
{
    if (!placement_read(&settings->placement, arguments, error) ||
        (arguments->test == THROUGHPUT && !stream_options_set_defaults(arguments, error)) ||
        !publisher_options_read(&settings->run, &settings->common, arguments, error) ||
        !placement_check(&settings->placement, &settings->common, arguments, error) ||
        !check_subscribers_module(settings, error) ||
        !persistence_options_check_whole(&settings->run, &settings->placement, arguments, error))
        return false;
    /* With the null transport, this process is the publisher too. */
    if (settings->run.subscribers == 0)
        arguments_imply(arguments, OPTION_WHOLE_TEST, OPTION_WHOLE_TEST);
    return true;
}

static bool resolve_publisher(struct settings *settings, struct arguments *arguments, struct error *error)
{
    /* An --app-type end has its defaults already. */
    if (arguments->command == PUBLISHER && arguments->test == THROUGHPUT &&
        !stream_options_set_defaults(arguments, error))
        return false;
    return publisher_options_read(&settings->run, &settings->common, arguments, error);
}

static bool resolve_subscriber(struct settings *settings, struct arguments *arguments, struct error *error)
{
    if (!common_options_read(&settings->common, arguments, error) || !file_options_check_outputs(arguments, error))
        return false;
    settings->subscriber = common_options_for_subscriber(&settings->common, arguments);
    return !is_given(arguments, OPTION_APP_TYPE) ||
           stream_options_read_client(&settings->subscriber, &settings->common, arguments, error);
}

static bool resolve_store(struct settings *settings, struct arguments *arguments, struct error *error)
{
    static const struct option_rule rule = {OPTION_CREDENTIALS, OPTION_SECURE_CONTROL, true};
    const struct value *peers = &arguments->values[OPTION_PEER], *cpus = &arguments->values[OPTION_CPUS];
    if (!part_require(PART_LMDB, "a store", error) || !arguments_check_rules(arguments, &rule, 1, error))
        return false;
    arguments_default(arguments, OPTION_TIMEOUT, 30 * SECOND);
    settings->store = (struct store_setup){.network = {.domain_id = (uint32_t)number_of(arguments, OPTION_DOMAIN_ID),
                                                       .port = (uint16_t)number_of(arguments, OPTION_PORT)},
                                           .number = (uint32_t)number_of(arguments, OPTION_STORE_ID),
                                           .parent = text_of(arguments, OPTION_STORE_DIR),
                                           .timeout_ns = number_of(arguments, OPTION_TIMEOUT)};
    return network_choose(&settings->store.network, text_of(arguments, OPTION_NIC), peers->texts, peers->count, false,
                          error) &&
           cpu_check(cpus->numbers, cpus->count, error);
}

static bool resolve_market(struct settings *settings, struct arguments *arguments, struct error *error)
{
    const struct value *member = &arguments->values[OPTION_MEMBER];
    bool launches = settings->task == TASK_WHOLE_MARKET;
    arguments->writes_elsewhere = member->count && !(arguments->command == CONSUMER && member->numbers[1] == 1);
    if (launches && !placement_read(&settings->placement, arguments, error))
        return false;
    if (!market_options_read(&settings->market, &settings->run, &settings->common, arguments, error))
        return false;
    return !launches || placement_check(&settings->placement, &settings->common, arguments, error);
}

static bool resolve_jitter(struct settings *settings, struct arguments *arguments, struct error *error)
{
    (void)settings;
    struct value *cpus = &arguments->values[OPTION_CPUS];
    if (cpus->count == 0)
        cpus->numbers[cpus->count++] = (uint64_t)sched_getcpu();
    if (!is_given(arguments, OPTION_RUN_TIME))
        arguments_set_number(arguments, OPTION_RUN_TIME, 2 * SECOND);
    return file_options_check_outputs(arguments, error);
}

static enum task task_of(const struct arguments *arguments)
{
    if (is_given(arguments, OPTION_APP_TYPE) && arguments->command == THROUGHPUT)
        return stream_options_leads(arguments) ? TASK_PUBLISHER : TASK_SUBSCRIBER;
    switch (arguments->command) {
    case LATENCY:
    case THROUGHPUT:
        return TASK_WHOLE_TEST;
    case MARKET:
        return TASK_WHOLE_MARKET;
    case PUBLISHER:
        return TASK_PUBLISHER;
    case SUBSCRIBER:
        return TASK_SUBSCRIBER;
    case STORE:
        return TASK_STORE;
    case JITTER:
        return TASK_JITTER;
    default:
        return TASK_MARKET_ROLE;
    }
}

static bool resolve(struct settings *settings, struct arguments *arguments, struct error *error)
{
    static bool (*const resolvers[])(struct settings *, struct arguments *, struct error *) = {
        [TASK_WHOLE_TEST] = resolve_whole_test, [TASK_WHOLE_MARKET] = resolve_market,
        [TASK_PUBLISHER] = resolve_publisher,   [TASK_SUBSCRIBER] = resolve_subscriber,
        [TASK_STORE] = resolve_store,           [TASK_MARKET_ROLE] = resolve_market,
        [TASK_JITTER] = resolve_jitter};
    if (arguments->command == THROUGHPUT && is_given(arguments, OPTION_APP_TYPE)) {
        if (is_given(arguments, OPTION_HOSTS))
            return refuse(error, "--app-type runs one end, and --hosts all; give one of them");
        if (!stream_options_set_defaults(arguments, error))
            return false;
    }
    settings->task = task_of(arguments);
    /* A whole test makes credentials for its roles if the user has none. */
    bool launches = settings->task == TASK_WHOLE_TEST || settings->task == TASK_WHOLE_MARKET;
    if (!launches && is_given(arguments, OPTION_SECURE_CONTROL) &&
        !read_control_credentials(&settings->control_credentials, arguments, error))
        return false;
    if (!resolvers[settings->task](settings, arguments, error))
        return false;
    settings->recorded = arguments_to_config(arguments);
    if (settings->task == TASK_MARKET_ROLE && settings->market.setup.whole)
        market_options_narrow_to_member(&settings->market, arguments);
    return true;
}

/* The settings come first, so that freeing them frees the arguments too. */
struct allocation {
    struct settings settings;
    struct arguments effective;
};

static struct allocation *allocate_settings(const struct arguments *parsed)
{
    struct allocation *allocation = allocate_scratch(sizeof *allocation);
    allocation->effective = *parsed;
    allocation->settings.arguments = &allocation->effective;
    return allocation;
}

struct settings *settings_resolve(const struct arguments *parsed, struct error *error)
{
    struct allocation *allocation = allocate_settings(parsed);
    if (resolve(&allocation->settings, &allocation->effective, error))
        return &allocation->settings;
    settings_free(&allocation->settings);
    return NULL;
}

struct settings *settings_preview(const struct arguments *parsed, bool on_any_host, struct error *error)
{
    struct allocation *allocation = allocate_settings(parsed);
    allocation->settings.task = TASK_PUBLISHER;
    allocation->effective.runs_elsewhere = on_any_host;
    if (resolve_publisher(&allocation->settings, &allocation->effective, error))
        return &allocation->settings;
    settings_free(&allocation->settings);
    return NULL;
}

void settings_free(struct settings *settings)
{
    if (!settings)
        return;
    json_decref(settings->recorded);
    market_options_free(&settings->market);
    publisher_options_free(&settings->run);
    common_options_free(&settings->common);
    placement_free(&settings->placement);
    free(settings);
}

bool settings_check_repeatable(const struct arguments *parsed, struct error *error)
{
    static const struct option_rule rules[] = {
        {OPTION_EXPLAIN, OPTION_REPEAT},    {OPTION_APP_TYPE, OPTION_REPEAT},     {OPTION_SAMPLES, OPTION_REPEAT},
        {OPTION_STATS_FILE, OPTION_REPEAT}, {OPTION_SUMMARY_FILE, OPTION_REPEAT}, {OPTION_LATENCY_FILE, OPTION_REPEAT}};
    if (!arguments_check_rules(parsed, rules, COUNT_OF(rules), error) || !file_options_check_rereadable(parsed, error))
        return false;
    struct settings *settings = settings_resolve(parsed, error);
    bool valid = settings != NULL;
    settings_free(settings);
    return valid;
}
