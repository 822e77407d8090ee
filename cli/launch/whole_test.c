#include "cli/launch/whole_test.h"

#include "base/os/clock.h"
#include "cli/launch/deploy.h"
#include "cli/options/command_table.h"
#include "cli/options/to_argv.h"
#include "persistence/store/folder.h"
#include "persistence/store_wire.h"

#include <inttypes.h>
#include <unistd.h>

static void pass_given(struct command_line *line, const struct arguments *arguments, const enum option_id *ids,
                       size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (is_given(arguments, ids[i]))
            to_argv_option(line, arguments, ids[i]);
}

static void pass_cpu(struct role_process *process, const struct arguments *arguments)
{
    const struct value *cpus = &arguments->values[OPTION_CPUS];
    if (cpus->count)
        command_line_add(&process->line, "--cpus=%" PRIu64, cpus->numbers[process->position % cpus->count]);
}

static void add_publisher(struct deployment *deployment)
{
    struct role_process *process = deploy_add_process(deployment, PUBLISHER, PUBLISHER_COOKIE);
    TEXT_COPY(process->name.text, "the publisher");
    process->pause_ns = deployment->settings->run.timeout_ns + SECOND;
    command_line_add(&process->line, "--whole-test");
    command_line_add(&process->line, "--test=%s", command_name(deployment->settings->arguments->test));
    deploy_pass_all_options(deployment, process);
    deploy_pass_network(deployment, process, NO_PEER);
}

/* A subscriber gets only the options that are its own. It learns the rest from the publisher. */
static void add_subscriber(struct deployment *deployment, uint32_t cookie)
{
    static const enum option_id own[] = {
        OPTION_CYCLONE_CONFIG, OPTION_PRIORITY,    OPTION_LOCK_MEMORY,    OPTION_PORT,
        OPTION_PROXY,          OPTION_CREDENTIALS, OPTION_CERT,           OPTION_KEY,
        OPTION_CASTORE,        OPTION_NO_VERIFY,   OPTION_PAYLOAD,        OPTION_TYPE,
        OPTION_INCLUDE,        OPTION_PRESET,      OPTION_FASTDDS_CONFIG, OPTION_ZENOH_CONFIG};
    const struct run_config *config = &deployment->settings->run;
    const struct arguments *arguments = deployment->settings->arguments;
    struct role_process *process = deploy_add_process(deployment, SUBSCRIBER, cookie);
    struct command_line *line = &process->line;
    TEXT_FORMAT(process->name.text, "subscriber %u", cookie);
    command_line_add(line, "--cookie=%u", cookie);
    if (cookie < config->subscribers)
        command_line_add(line, "--noecho");
    pass_cpu(process, arguments);
    if (is_given(arguments, OPTION_LATENCY_FILE) && cookie == config->subscribers && !config->reflects)
        to_argv_option(line, arguments, OPTION_LATENCY_FILE);
    pass_given(line, arguments, own, COUNT_OF(own));
    command_line_add(line, "--timeout=%" PRIu64 "ns", config->timeout_ns);
    command_line_add(line, "--quiet");
    deploy_pass_network(deployment, process, PUBLISHER_COOKIE);
}

static void add_store(struct deployment *deployment, uint32_t number, const char *parent)
{
    static const enum option_id own[] = {OPTION_PRIORITY, OPTION_LOCK_MEMORY, OPTION_PORT, OPTION_CREDENTIALS};
    const struct settings *settings = deployment->settings;
    struct role_process *process = deploy_add_process(deployment, STORE, settings->run.subscribers + number);
    struct command_line *line = &process->line;
    TEXT_FORMAT(process->name.text, "store %u", number);
    process->expendable = true;
    command_line_add(line, "--store-id=%u", number);
    if (parent[0])
        command_line_add(line, "--store-dir=%s", parent);
    command_line_add(line, "--timeout=%" PRIu64 "ns", settings->run.timeout_ns);
    command_line_add(line, "--quiet");
    pass_cpu(process, settings->arguments);
    pass_given(line, settings->arguments, own, COUNT_OF(own));
    deploy_pass_network(deployment, process, PUBLISHER_COOKIE);
}

/* Over ssh a role starts in a temporary folder, so a relative --store-dir is made absolute here. Without the option, on
 * one host the launcher makes the temporary folder, so that it is removed even if a store was killed. On other hosts
 * `parent` stays empty, and each store makes its own. */
static bool choose_store_dir(const struct placement *placement, const struct arguments *arguments,
                             struct tmpdir *temporary, char parent[PATH_MAX], struct error *error)
{
    const char *stated = text_of(arguments, OPTION_STORE_DIR);
    if (stated && stated[0] != '/' && placement->kind == PLACED_BY_SSH) {
        if (!getcwd(parent, PATH_MAX))
            return refuse(error, "--store-dir: the current folder has no name\n  give the whole path");
        text_append(parent, PATH_MAX, "/%s", stated);
    } else if (stated) {
        text_format(parent, PATH_MAX, "%s", stated);
    } else if (placement->kind == PLACED_HERE && store_folder_make_temporary(temporary, error)) {
        text_format(parent, PATH_MAX, "%s", temporary->path);
    }
    return !error_is_set(error);
}

int launch_whole_test(const struct settings *settings, struct error *error)
{
    const struct run_config *config = &settings->run;
    uint32_t stores = config->persist.pacing ? persist_store_count(&config->persist) : 0;
    struct deployment deployment;
    struct tmpdir temporary = {""};
    char store_dir[PATH_MAX] = "";
    if (!deploy_prepare(&deployment, settings, error))
        return error->exit_code;
    if (stores && !choose_store_dir(&settings->placement, settings->arguments, &temporary, store_dir, error))
        return error->exit_code;
    add_publisher(&deployment);
    for (uint32_t cookie = 1; cookie <= config->subscribers; cookie++)
        add_subscriber(&deployment, cookie);
    for (uint32_t number = 1; number <= stores; number++)
        add_store(&deployment, number, store_dir);
    int exit_code = deploy_launch(&deployment, error);
    tmpdir_remove(&temporary);
    return exit_code;
}

/* `number` counts a role's processes from 1, and is 0 for the provider. Each process connects to the one upstream of
 * it, except that a non-interactive provider connects to its hub. */
static struct role_process *add_market_role(struct deployment *deployment, enum command_id role, uint64_t number)
{
    const struct settings *settings = deployment->settings;
    const struct placement *placement = &settings->placement;
    long position = (long)number, peer_position = position - 1;
    if (role == CONSUMER) {
        peer_position = (long)number_of(settings->arguments, OPTION_HUBS);
        position += peer_position;
    }
    if (is_given(settings->arguments, OPTION_NON_INTERACTIVE) && position <= 1)
        peer_position = position == 0 ? 1 : NO_PEER;
    struct role_process *process = deploy_add_process(deployment, role, (size_t)position);
    TEXT_FORMAT(process->name.text, number ? "%s %" PRIu64 : "the %s", command_name(role), number);
    uint64_t group = placement->kind == PLACED_BY_RANK ? placement->ranks.job : settings->market.setup.group;
    command_line_add(&process->line, "--member=%" PRIu64 ",%" PRIu64, group, number);
    deploy_pass_all_options(deployment, process);
    deploy_pass_network(deployment, process, peer_position);
    return process;
}

int launch_whole_market(const struct settings *settings, struct error *error)
{
    struct deployment deployment;
    if (!deploy_prepare(&deployment, settings, error))
        return error->exit_code;
    struct role_process *leader = add_market_role(&deployment, CONSUMER, 1);
    leader->pause_ns = settings->market.setup.timeout_ns + SECOND;
    add_market_role(&deployment, PROVIDER, 0);
    for (uint64_t level = 1; level <= number_of(settings->arguments, OPTION_HUBS); level++)
        add_market_role(&deployment, HUB, level);
    for (uint64_t cookie = 2; cookie <= settings->market.setup.consumers; cookie++)
        add_market_role(&deployment, CONSUMER, cookie);
    return deploy_launch(&deployment, error);
}
