/* `ddsweep market`, and its roles `provider`, `consumer` and `hub`. */
#include "base/memory.h"
#include "cli/commands.h"
#include "cli/launcher.h"
#include "cli/market_options.h"
#include "cli/reporter.h"
#include "publisher/record.h"

#include <inttypes.h>
#include <unistd.h>

/* `number` counts a role's processes from 1, and is 0 for the provider. */
static void describe_member(struct command_line *line, const struct arguments *arguments,
                            const struct market_setup *setup, enum command_id role, uint64_t number, uint32_t domain_id)
{
    TEXT_FORMAT(line->name.text, number ? "%s %" PRIu64 : "the %s", command_name(role), number);
    command_line_add(line, "ddsweep");
    command_line_add(line, "%s", command_name(role));
    command_line_add(line, "--member=%" PRIu64 ",%" PRIu64, setup->group, number);
    for (char *const *word = arguments->words; *word; word++)
        command_line_add(line, "%s", *word);
    command_line_add(line, "--domain-id=%u", domain_id);
}

static int launch_members(const struct arguments *arguments, const struct market_options *market, struct error *error)
{
    const struct market_setup *setup = &market->setup;
    uint32_t domain_id = market->plan.place.domain_id;
    if (!is_given(arguments, OPTION_DOMAIN_ID) &&
        !launcher_reserve_domain(domain_id, market->plan.place.family, &domain_id, error))
        return error->exit_code;
    struct command_line lines[MAX_PROCESSES] = {{0}};
    size_t count = 0;
    describe_member(&lines[count++], arguments, setup, CONSUMER, 1, domain_id);
    for (uint64_t level = 0; level <= number_of(arguments, OPTION_HUBS); level++)
        describe_member(&lines[count++], arguments, setup, level ? HUB : PROVIDER, level, domain_id);
    for (uint64_t cookie = 2; cookie <= setup->consumers; cookie++)
        describe_member(&lines[count++], arguments, setup, CONSUMER, cookie, domain_id);
    int exit_code = launch_with_credentials(lines, count, setup_lacks_credentials(&market->common, arguments), error);
    while (count > 0)
        command_line_free(&lines[--count]);
    return exit_code;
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
    for (enum option_id id = 0; id < OPTION_COUNT && !(arguments->command == CONSUMER && number == 1); id++)
        if (options[id].type == TYPE_OUTPUT_FILE || id == OPTION_REQUIRE)
            arguments->values[id] = (struct value){0};
    uint64_t spinners = 2 * (1 + hubs + number_of(arguments, OPTION_CONSUMERS));
    if (market->setup.spin && (long)spinners > sysconf(_SC_NPROCESSORS_ONLN))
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
    record_plan(result, &market->plan);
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
    reporter_conclude(&reporter, result, error);
    json_decref(result);
}

static bool read_market(struct market_options *market, struct arguments *arguments, struct error *error)
{
    return market_options_read(market, arguments, error) &&
           (arguments->command != MARKET ||
            launcher_check_local(&market->plan.place, "`ddsweep provider` on one and `ddsweep consumer` on the other",
                                 error));
}

bool command_check_market(struct arguments *arguments, struct error *error)
{
    struct market_options *market = allocate_scratch(sizeof *market);
    bool sound = read_market(market, arguments, error);
    market_options_free(market);
    free(market);
    return sound;
}

int command_market(struct arguments *arguments, struct error *error)
{
    struct market_options *market = allocate(sizeof *market);
    int exit_code = EXIT_OK;
    if (read_market(market, arguments, error) && arguments->command == MARKET)
        exit_code = launch_members(arguments, market, error);
    else if (!error_is_set(error))
        play_role(arguments, market, error);
    market_options_free(market);
    free(market);
    return error_is_set(error) ? error->exit_code : exit_code;
}
