/* `ddsweep latency` and `ddsweep throughput`: check the options, and then run a publisher and its subscribers. */
#include "base/memory.h"
#include "base/os/clock.h"
#include "cli/commands/commands.h"
#include "cli/commands/roles.h"
#include "cli/config/persistence_options.h"
#include "cli/config/stream_options.h"
#include "cli/launch/deploy.h"
#include "cli/options/to_argv.h"

#include <inttypes.h>

struct whole {
    struct placement placement;
    struct setup setup;
    struct run_config config;
};

static void describe_publisher(struct command_line *line, const struct whole *whole, const struct arguments *arguments)
{
    TEXT_COPY(line->name.text, "the publisher");
    line->pause_ns = whole->config.timeout_ns + SECOND;
    command_line_add(line, "ddsweep");
    command_line_add(line, "publisher");
    command_line_add(line, "--whole-test");
    command_line_add(line, "--test=%s", command_name(arguments->test));
    placement_add_words(&whole->placement, arguments, line);
    placement_add_network(&whole->placement, &whole->setup, arguments, line, PUBLISHER_COOKIE, CALLS_NOBODY);
}

/* A subscriber gets only what is its own; the rest it learns from the plan. */
static void describe_subscriber(struct command_line *line, const struct whole *whole, const struct arguments *arguments,
                                uint32_t cookie)
{
    static const enum option_id own[] = {OPTION_CYCLONE_CONFIG, OPTION_PRIORITY,    OPTION_LOCK_MEMORY, OPTION_PORT,
                                         OPTION_PROXY,          OPTION_CREDENTIALS, OPTION_CERT,        OPTION_KEY,
                                         OPTION_CASTORE,        OPTION_NO_VERIFY,   OPTION_PAYLOAD,     OPTION_PRESET};
    const struct run_config *config = &whole->config;
    const struct value *cpus = &arguments->values[OPTION_CPUS];
    TEXT_FORMAT(line->name.text, "subscriber %u", cookie);
    command_line_add(line, "ddsweep");
    command_line_add(line, "subscriber");
    command_line_add(line, "--cookie=%u", cookie);
    if (cookie < config->subscribers)
        command_line_add(line, "--noecho");
    if (cpus->count)
        command_line_add(line, "--cpus=%" PRIu64, cpus->numbers[cookie % cpus->count]);
    if (is_given(arguments, OPTION_LATENCY_FILE) && cookie == config->subscribers && !config->reflects)
        to_argv_option(line, arguments, OPTION_LATENCY_FILE);
    for (size_t i = 0; i < COUNT_OF(own); i++)
        if (is_given(arguments, own[i]))
            to_argv_option(line, arguments, own[i]);
    command_line_add(line, "--timeout=%" PRIu64 "ns", config->timeout_ns);
    command_line_add(line, "--quiet");
    placement_add_network(&whole->placement, &whole->setup, arguments, line, cookie, PUBLISHER_COOKIE);
}

static int run(struct whole *whole, struct arguments *arguments, struct error *error)
{
    if (whole->config.subscribers == 0) {
        arguments->values[OPTION_WHOLE_TEST].given_as = &options[OPTION_WHOLE_TEST];
        return role_publish(&whole->config, &whole->setup, arguments, error);
    }
    if (!placement_prepare(&whole->placement, &whole->setup, arguments, error))
        return error->exit_code;
    struct command_line lines[MAX_SUBSCRIBERS + 1] = {{0}};
    describe_publisher(&lines[PUBLISHER_COOKIE], whole, arguments);
    for (uint32_t cookie = 1; cookie <= whole->config.subscribers; cookie++)
        describe_subscriber(&lines[cookie], whole, arguments, cookie);
    if (whole->config.persist.pacing)
        return persistence_options_launch(&whole->config, &whole->placement, &whole->setup, arguments, lines, error);
    return placement_launch(&whole->placement, &whole->setup, arguments, lines, whole->config.subscribers + 1, error);
}

static int check_and_run(struct arguments *arguments, bool runs, struct error *error)
{
    struct whole *whole = allocate(sizeof *whole);
    bool sound = placement_read(&whole->placement, arguments, error) &&
                 publisher_options_read(&whole->config, &whole->setup, arguments, error) &&
                 placement_check(&whole->placement, &whole->setup, arguments, error) &&
                 persistence_options_check_whole(&whole->config, &whole->placement, arguments, error);
    int exit_code = sound && runs ? run(whole, arguments, error) : error->exit_code;
    publisher_options_free(&whole->config);
    setup_free(&whole->setup);
    placement_free(&whole->placement);
    free(whole);
    return exit_code;
}

bool command_check_whole(struct arguments *arguments, struct error *error)
{
    return check_and_run(arguments, false, error) == EXIT_OK;
}

int command_whole(struct arguments *arguments, struct error *error)
{
    return check_and_run(arguments, true, error);
}

int command_throughput(struct arguments *arguments, struct error *error)
{
    if (!is_given(arguments, OPTION_APP_TYPE))
        return command_whole(arguments, error);
    if (is_given(arguments, OPTION_HOSTS))
        refuse(error, "--app-type runs one end, and --hosts all; give one of them");
    if (error_is_set(error) || !stream_options_set_defaults(arguments, error))
        return error->exit_code;
    return command_role(arguments, error);
}
