/* `ddsweep market`, and its roles `provider`, `consumer` and `hub`. */
#include "base/memory.h"
#include "base/os/clock.h"
#include "cli/commands/commands.h"
#include "cli/config/market_options.h"
#include "cli/launch/deploy.h"
#include "cli/output/reporter.h"
#include "publisher/session/record.h"
#include "transport/security/control_security.h"

#include <inttypes.h>
#include <unistd.h>

struct whole_market {
    struct placement placement;
    struct market_options options;
};

/* `number` counts a role's processes from 1, and is 0 for the provider. */
static void describe_member(struct command_line *line, const struct whole_market *whole,
                            const struct arguments *arguments, enum command_id role, uint64_t number)
{
    const struct placement *placement = &whole->placement;
    long hubs = (long)number_of(arguments, OPTION_HUBS), position = (long)number + (role == CONSUMER ? hubs : 0);
    long calls = role == CONSUMER ? hubs : position - 1;
    if (is_given(arguments, OPTION_NON_INTERACTIVE) && position <= 1)
        calls = position == 0 ? 1 : CALLS_NOBODY;
    TEXT_FORMAT(line->name.text, number ? "%s %" PRIu64 : "the %s", command_name(role), number);
    command_line_add(line, "ddsweep");
    command_line_add(line, "%s", command_name(role));
    command_line_add(line, "--member=%" PRIu64 ",%" PRIu64,
                     placement->kind == PLACED_BY_RANK ? placement->ranks.job : whole->options.setup.group, number);
    placement_add_words(placement, arguments, line);
    placement_add_network(placement, &whole->options.common, arguments, line, (size_t)position, calls);
}

static int launch_members(struct whole_market *whole, const struct arguments *arguments, struct error *error)
{
    if (!placement_prepare(&whole->placement, &whole->options.common, arguments, error))
        return error->exit_code;
    struct command_line lines[MAX_PROCESSES] = {{0}};
    size_t count = 0;
    describe_member(&lines[count++], whole, arguments, CONSUMER, 1);
    lines[0].pause_ns = whole->options.setup.timeout_ns + SECOND;
    for (uint64_t level = 0; level <= number_of(arguments, OPTION_HUBS); level++)
        describe_member(&lines[count++], whole, arguments, level ? HUB : PROVIDER, level);
    for (uint64_t cookie = 2; cookie <= whole->options.setup.consumers; cookie++)
        describe_member(&lines[count++], whole, arguments, CONSUMER, cookie);
    return placement_launch(&whole->placement, &whole->options.common, arguments, lines, count, error);
}

/* Only the first consumer of a whole test has its output and its requirements. CPUs are dealt in the order that the
 * updates travel. */
static void take_seat(struct arguments *arguments, struct market_options *market)
{
    struct value *cpus = &arguments->values[OPTION_CPUS];
    uint64_t number = arguments->values[OPTION_MEMBER].numbers[1], hubs = number_of(arguments, OPTION_HUBS);
    arguments->values[OPTION_WHOLE_TEST].given_as = &options[OPTION_WHOLE_TEST];
    if (cpus->count)
        cpus->numbers[0] = cpus->numbers[(number + (arguments->command == CONSUMER ? hubs : 0)) % cpus->count];
    for (enum option_id id = 0; id < OPTION_COUNT && arguments->writes_elsewhere; id++)
        if (options[id].type == TYPE_OUTPUT_FILE || id == OPTION_REQUIRE)
            arguments->values[id] = (struct value){0};
    uint64_t spinners = 2 * (1 + hubs + number_of(arguments, OPTION_CONSUMERS));
    if (market->setup.spin && !is_given(arguments, OPTION_TYPED) && (long)spinners > sysconf(_SC_NPROCESSORS_ONLN))
        notes_add(&market->common.warnings,
                  "each process has two spinning threads, %" PRIu64
                  " in all, on fewer cores; they take turns, and the figures show the scheduler",
                  spinners);
}

static void play_role(struct arguments *arguments, struct market_options *market, struct error *error)
{
    struct notes *warnings = &market->common.warnings;
    json_t *result = result_new("market", arguments_to_config(arguments));
    put_text(result, "role", command_name(arguments->command));
    record_config(result, &market->config);
    if (market->setup.whole)
        take_seat(arguments, market);
    struct reporter reporter;
    if (reporter_open(&reporter, arguments, result, warnings, market->setup.threads, error) &&
        setup_apply_tuning(arguments, error)) {
        struct findings findings = {result, warnings, .watcher = &reporter.watcher};
        memcpy(findings.latency_files, reporter.latency_files, sizeof findings.latency_files);
        enum command_id role = arguments->command;
        (role == PROVIDER ? provider_run : role == HUB ? hub_run : consumer_run)(&market->setup, &findings, error);
    }
    control_security_report(warnings, error);
    reporter_conclude(&reporter, error);
    json_decref(result);
}

static int check_and_run(struct arguments *arguments, bool runs, struct error *error)
{
    struct whole_market *whole = allocate_scratch(sizeof *whole);
    const struct value *member = &arguments->values[OPTION_MEMBER];
    bool launches = arguments->command == MARKET;
    int exit_code = EXIT_OK;
    arguments->writes_elsewhere = member->count && !(arguments->command == CONSUMER && member->numbers[1] == 1);
    bool sound = (!launches || placement_read(&whole->placement, arguments, error)) &&
                 market_options_read(&whole->options, arguments, error) &&
                 (!launches || placement_check(&whole->placement, &whole->options.common, arguments, error));
    if (sound && runs && launches)
        exit_code = launch_members(whole, arguments, error);
    else if (sound && runs)
        play_role(arguments, &whole->options, error);
    market_options_free(&whole->options);
    placement_free(&whole->placement);
    free(whole);
    return error_is_set(error) ? error->exit_code : exit_code;
}

bool command_check_market(struct arguments *arguments, struct error *error)
{
    return check_and_run(arguments, false, error) == EXIT_OK;
}

int command_market(struct arguments *arguments, struct error *error)
{
    return check_and_run(arguments, true, error);
}
