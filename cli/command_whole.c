/* `ddsweep latency` and `ddsweep throughput`: check the options, and then run a publisher and its subscribers. */
#include "cli/commands.h"
#include "cli/launcher.h"
#include "cli/retype.h"
#include "cli/roles.h"
#include "cli/streaming.h"

#include <inttypes.h>

static void describe_publisher(struct command_line *line, const struct arguments *arguments)
{
    TEXT_COPY(line->name.text, "the publisher");
    command_line_add(line, "ddsweep");
    command_line_add(line, "publisher");
    for (char *const *word = arguments->words; *word; word++)
        command_line_add(line, "%s", *word);
    command_line_add(line, "--whole-test");
    command_line_add(line, "--test=%s", command_name(arguments->test));
}

/* A subscriber gets only what is its own; the rest it learns from the plan. */
static void describe_subscriber(struct command_line *line, const struct arguments *arguments, const struct plan *plan,
                                uint32_t cookie)
{
    const struct value *cpus = &arguments->values[OPTION_CPUS];
    TEXT_FORMAT(line->name.text, "subscriber %u", cookie);
    command_line_add(line, "ddsweep");
    command_line_add(line, "subscriber");
    command_line_add(line, "--cookie=%u", cookie);
    if (cookie < plan->subscribers)
        command_line_add(line, "--noecho");
    command_line_add(line, "--nic=%s",
                     address_label(interface_address(&plan->place.interface, plan->place.family)).text);
    if (cpus->count)
        command_line_add(line, "--cpus=%" PRIu64, cpus->numbers[cookie % cpus->count]);
    if (is_given(arguments, OPTION_LATENCY_FILE) && cookie == plan->subscribers && !plan->reflects)
        command_line_add(line, "--latency-file=%s", text_of(arguments, OPTION_LATENCY_FILE));
    static const enum option_id own[] = {OPTION_CYCLONE_CONFIG, OPTION_PRIORITY,    OPTION_LOCK_MEMORY, OPTION_PORT,
                                         OPTION_PROXY,          OPTION_CREDENTIALS, OPTION_CERT,        OPTION_KEY,
                                         OPTION_CASTORE,        OPTION_NO_VERIFY,   OPTION_PAYLOAD};
    for (size_t i = 0; i < COUNT_OF(own); i++)
        if (is_given(arguments, own[i]))
            retype_option(line, arguments, own[i]);
    command_line_add(line, "--timeout=%" PRIu64 "ns", plan->timeout_ns);
    command_line_add(line, "--quiet");
}

static int run(const struct arguments *arguments, const struct setup *setup, const struct plan *plan,
               struct error *error)
{
    uint32_t domain_id = plan->place.domain_id;
    if (!is_given(arguments, OPTION_DOMAIN_ID) &&
        !launcher_reserve_domain(domain_id, plan->place.family, &domain_id, error))
        return error->exit_code;
    struct command_line lines[MAX_SUBSCRIBERS + 1] = {{0}};
    for (uint32_t cookie = 0; cookie <= plan->subscribers; cookie++) {
        if (cookie == PUBLISHER_COOKIE)
            describe_publisher(&lines[cookie], arguments);
        else
            describe_subscriber(&lines[cookie], arguments, plan, cookie);
        command_line_add(&lines[cookie], "--domain-id=%u", domain_id);
    }
    int exit_code =
        launch_with_credentials(lines, plan->subscribers + 1, setup_lacks_credentials(setup, arguments), error);
    for (uint32_t cookie = 0; cookie <= plan->subscribers; cookie++)
        command_line_free(&lines[cookie]);
    return exit_code;
}

static bool read_whole(struct plan *plan, struct setup *setup, struct arguments *arguments, struct error *error)
{
    return planning_read(plan, setup, arguments, error) &&
           launcher_check_local(&setup->place, "`ddsweep publisher` here and `ddsweep subscriber` there", error);
}

bool command_check_whole(struct arguments *arguments, struct error *error)
{
    struct setup setup = {0};
    struct plan plan = {0};
    bool sound = read_whole(&plan, &setup, arguments, error);
    planning_free(&plan);
    setup_free(&setup);
    return sound;
}

int command_whole(struct arguments *arguments, struct error *error)
{
    struct setup setup = {0};
    struct plan plan = {0};
    bool sound = read_whole(&plan, &setup, arguments, error);
    int exit_code = sound && plan.subscribers > 0 ? run(arguments, &setup, &plan, error) : error->exit_code;
    if (sound && plan.subscribers == 0) {
        arguments->values[OPTION_WHOLE_TEST].given_as = &options[OPTION_WHOLE_TEST];
        exit_code = role_publish(&plan, &setup, arguments, error);
    }
    planning_free(&plan);
    setup_free(&setup);
    return exit_code;
}

int command_throughput(struct arguments *arguments, struct error *error)
{
    if (!is_given(arguments, OPTION_APP_TYPE))
        return command_whole(arguments, error);
    if (!streaming_set_defaults(arguments, error))
        return error->exit_code;
    return (streaming_leads(arguments) ? command_publisher : command_subscriber)(arguments, error);
}
