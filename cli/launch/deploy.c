#include "cli/launch/deploy.h"

#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/tmpdir.h"
#include "cli/config/publisher_options.h"
#include "cli/launch/remote/ssh.h"
#include "cli/options/to_argv.h"
#include "transport/rendezvous.h"

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <sys/param.h>

/* sshd drops logins at random once ten are under way. */
enum { LOGINS_AT_ONCE = 8 };

static size_t hubs_of(const struct arguments *arguments)
{
    return is_given(arguments, OPTION_HUBS)
               ? number_of(arguments, OPTION_HUBS)
               : is_given(arguments, OPTION_HUB) || is_given(arguments, OPTION_NON_INTERACTIVE);
}

static size_t stores_of(const struct arguments *arguments)
{
    if (number_of(arguments, OPTION_PERSIST) == ddsweep_NOT_PERSISTED)
        return 0;
    return number_of(arguments, OPTION_STORES) * number_of(arguments, OPTION_TOPICS);
}

static bool secures_control(const struct arguments *arguments)
{
    return is_given(arguments, OPTION_SECURE_CONTROL) || number_of(arguments, OPTION_SECURE) != PROTECTION_NONE;
}

static bool is_here(const struct site *site)
{
    return text_is(site->name, "localhost");
}

static const struct site *site_of(const struct placement *placement, size_t position)
{
    return &placement->sites[position == 0 || placement->count == 1 ? 0 : 1 + (position - 1) % (placement->count - 1)];
}

/* Under MPI, a market test's hubs share rank 0 with its provider, since that is the only address that all ranks know.
 */
static size_t rank_of(const struct arguments *arguments, size_t position)
{
    return position - MIN(position, hubs_of(arguments));
}

static bool read_hosts(struct placement *placement, const char *text, struct error *error)
{
    for (placement->kind = PLACED_BY_SSH;; text++) {
        char entry[sizeof placement->sites[0].name];
        TEXT_FORMAT(entry, "%.*s", (int)strcspn(text, ","), text);
        const char *name = text_trim(entry);
        if (placement->count == MAX_PROCESSES || !name[0] || name[0] == '-' || strpbrk(name, " \t\n"))
            return refuse(error, "--hosts: give up to %d names as ssh takes them, separated by commas, and not '%s'",
                          MAX_PROCESSES, name);
        struct site *site = &placement->sites[placement->count++];
        TEXT_COPY(site->name, name);
        if (!*(text += strcspn(text, ",")))
            return true;
    }
}

/* Names the job in an error, for a user who did not mean to run as a rank. */
static bool blame_job(const struct placement *placement, struct error *error)
{
    if (placement->kind == PLACED_BY_RANK)
        ranks_hint(&placement->ranks, error);
    return false;
}

static bool refuse_rank_count(const struct placement *placement, const struct arguments *arguments, enum option_id id,
                              uint64_t receivers, struct error *error)
{
    size_t stores = stores_of(arguments);
    if (stores == 0)
        refuse(error, "--%s %" PRIu64 " needs %" PRIu64 " ranks, and the job has %zu\n  leave it out, or start as many",
               options[id].name, receivers, receivers + 1, placement->count);
    else
        refuse(error,
               "this test needs %" PRIu64 " ranks, and the job has %zu: one for the publisher, %" PRIu64
               " for subscribers and %zu for stores\n  start as many, or change --subscribers, --stores or --topics",
               1 + receivers + stores, placement->count, receivers, stores);
    return blame_job(placement, error);
}

/* Unless the user gives their number, the receivers get the places that the other roles leave. */
static bool count_receivers(struct placement *placement, struct arguments *arguments, struct error *error)
{
    enum option_id id = arguments->command == MARKET ? OPTION_CONSUMERS : OPTION_SUBSCRIBERS;
    const struct value *stated = &arguments->values[id];
    size_t taken = 1 + stores_of(arguments) + (placement->kind == PLACED_BY_SSH ? hubs_of(arguments) : 0),
           free_places = placement->count - MIN(placement->count, taken);
    uint64_t receivers = MAX(free_places, is_given(arguments, OPTION_LATE_JOIN) && stores_of(arguments) ? 2U : 1U);
    if (is_given(arguments, id))
        receivers = stated->count ? stated->numbers[stated->count - 1] : stated->number;
    if (free_places > MAX_SUBSCRIBERS) {
        refuse(error, "a test has at most %d %s; use fewer hosts or ranks", MAX_SUBSCRIBERS, options[id].name);
        return blame_job(placement, error);
    }
    if (placement->kind == PLACED_BY_RANK && receivers != free_places)
        return refuse_rank_count(placement, arguments, id, receivers, error);
    if (!is_given(arguments, id)) {
        arguments_default(arguments, id, receivers);
        command_line_add(&placement->added, "--%s=%" PRIu64, options[id].name, receivers);
    }
    return true;
}

bool placement_read(struct placement *placement, struct arguments *arguments, struct error *error)
{
    static const struct option_rule rules[] = {
        {OPTION_SSH, OPTION_HOSTS, true}, {OPTION_REMOTE_PATH, OPTION_HOSTS, true}, {OPTION_HOSTS, OPTION_PEER, false}};
    placement->ranks = ranks_read();
    if (!arguments_check_rules(arguments, rules, COUNT_OF(rules), error))
        return false;
    if (placement->ranks.size > 1) {
        placement->kind = PLACED_BY_RANK;
        placement->count = placement->ranks.size;
        if (is_given(arguments, OPTION_HOSTS) || is_given(arguments, OPTION_REPEAT)) {
            refuse(error, "under mpirun or srun each rank is one role of one run, so --hosts and --repeat do not "
                          "apply\n  start ddsweep by itself, with --hosts");
            return blame_job(placement, error);
        }
    } else if (!is_given(arguments, OPTION_HOSTS) || !read_hosts(placement, text_of(arguments, OPTION_HOSTS), error)) {
        return !error_is_set(error);
    }
    json_t *typed = to_shell_command(to_argv_test(arguments, false));
    command_line_add(&placement->added, "--typed=%s", json_string_value(typed));
    json_decref(typed);
    arguments_default(arguments, OPTION_TIMEOUT, 30 * SECOND + placement->count / 2 * SECOND);
    command_line_add(&placement->added, "--timeout=%" PRIu64 "ns", number_of(arguments, OPTION_TIMEOUT));
    arguments->runs_elsewhere = placement->kind == PLACED_BY_SSH;
    arguments->writes_elsewhere = placement->ranks.size > 1 && placement->ranks.rank != (arguments->command == MARKET);
    return count_receivers(placement, arguments, error);
}

static bool check_fit(const struct placement *placement, const struct setup *setup, const struct arguments *arguments,
                      struct error *error)
{
    bool one_host = placement->kind != PLACED_BY_RANK || placement->ranks.one_host;
    for (size_t i = 1; placement->kind == PLACED_BY_SSH && i < placement->count; i++)
        one_host &= text_is(placement->sites[i].name, placement->sites[0].name);
    if ((setup->transport->traits & STAYS_IN_PROCESS) && is_given(arguments, OPTION_SECURE_CONTROL))
        return refuse(error, "--secure-control has no effect on null, which has no control channel\n  leave it out");
    if (placement->kind == PLACED_HERE)
        return launcher_check_local(&setup->network, error);
    if (!one_host && (setup->transport->traits & SHARES_MEMORY))
        return refuse(error, "%s is shared memory, which does not reach across hosts\n  choose another --transport",
                      setup->transport->name);
    if (setup->transport->traits & STAYS_IN_PROCESS)
        return refuse(error, "null stays in one process, so it has nothing to place\n  choose another --transport");
    if (placement->kind == PLACED_BY_SSH)
        return publisher_options_check_rereadable(arguments, error);
    if (setup_lacks_credentials(setup, arguments))
        return refuse(error, "ranks have no way to share throwaway credentials\n"
                             "  make some with `ddsweep credentials FOLDER` where all hosts can read them, and add "
                             "--credentials FOLDER");
    return one_host || is_given(arguments, OPTION_PEER) || placement->ranks.first_host[0] ||
           refuse(error, "the job's environment does not say where rank 0 runs\n  name that host with --peer");
}

bool placement_check(const struct placement *placement, const struct setup *setup, const struct arguments *arguments,
                     struct error *error)
{
    return check_fit(placement, setup, arguments, error) || blame_job(placement, error);
}

static struct ssh_setup ssh_setup_of(const struct arguments *arguments)
{
    return (struct ssh_setup){text_of(arguments, OPTION_SSH),
                              is_given(arguments, OPTION_REMOTE_PATH) ? text_of(arguments, OPTION_REMOTE_PATH) : "",
                              MAX(number_of(arguments, OPTION_TIMEOUT), 5 * SECOND)};
}

static bool take_address(struct site *site, struct ssh *ssh, const char *nic, struct error *error)
{
    struct frame *frame = allocate_scratch(sizeof *frame);
    if (ssh_greet(ssh, error) &&
        (!wire_send(&ssh->wire, FRAME_PROBE, nic, strlen(nic)) || !wire_receive(&ssh->wire, frame)))
        ssh_fail_lost(ssh, error);
    if (frame->bytes[0] == '!')
        refuse(error, "on %s: %s", site->name, frame->bytes + 1);
    TEXT_COPY(site->address.text, frame->bytes);
    free(frame);
    return !error_is_set(error);
}

static size_t first_alike(const struct placement *placement, size_t index)
{
    size_t first = 0;
    while (!text_is(placement->sites[first].name, placement->sites[index].name))
        first++;
    return first;
}

/* All hosts are tried before any role starts, so that one which is not ready is named at once. */
static bool probe_hosts(struct placement *placement, const struct arguments *arguments, struct error *error)
{
    struct ssh sessions[MAX_PROCESSES] = {{0}};
    struct ssh_setup setup = ssh_setup_of(arguments);
    const char *nic = is_given(arguments, OPTION_NIC) ? text_of(arguments, OPTION_NIC) : "", *remote = NULL;
    for (size_t i = 0; i < placement->count && !error_is_set(error); i++)
        if (!is_here(&placement->sites[i]) && first_alike(placement, i) == i)
            ssh_start(&sessions[i], placement->sites[i].name, &setup, error);
    for (size_t i = 0; i < placement->count; i++) {
        if (sessions[i].host && !error_is_set(error) && take_address(&placement->sites[i], &sessions[i], nic, error))
            remote = placement->sites[i].address.text;
        if (sessions[i].host && error_is_set(error) && sessions[i].pid)
            kill(sessions[i].pid, SIGTERM);
        if (sessions[i].host)
            ssh_close(&sessions[i]);
    }
    for (size_t i = 0; i < placement->count && !error_is_set(error); i++) {
        struct site *site = &placement->sites[i];
        struct network_config here = {0};
        if (is_here(site) && network_choose(&here, nic[0] ? nic : NULL, &remote, remote != NULL, false, error))
            site->address = address_label(interface_address(&here.interface, here.family));
        site->address = placement->sites[first_alike(placement, i)].address;
    }
    return !error_is_set(error);
}

static bool find_first_rank(struct placement *placement, const struct setup *setup, const struct arguments *arguments,
                            struct error *error)
{
    union address first = setup->network.peers[0];
    struct interface owner;
    bool stated = is_given(arguments, OPTION_PEER) || placement->ranks.one_host;
    if (!stated && !address_resolve(placement->ranks.first_host, AF_INET, &first, error))
        return false;
    placement->sites[0].address = address_label(&first);
    bool usable =
        placement->ranks.one_host ||
        (!address_is_loopback(&first) &&
         (placement->ranks.rank > 0 || interface_find(address_label(&first).text, &owner, &(struct error){0})));
    return usable || refuse(error, "rank 0 cannot be reached at %s\n  name its host's address with --peer",
                            address_label(&first).text);
}

/* Before anything waits. Of a job's ranks only the first speaks, since all their output goes to one terminal. */
static void announce_job(const struct placement *placement, const struct arguments *arguments)
{
    const struct ranks *ranks = &placement->ranks;
    if (is_given(arguments, OPTION_QUIET))
        return;
    if (placement->kind == PLACED_HERE && ranks->in_shell) {
        fprintf(stderr,
                "ddsweep: this is an interactive shell of %s, so the whole test runs on this host; to give each task a "
                "role, start it with srun\n",
                ranks->name.text);
    } else if (placement->kind == PLACED_BY_RANK && ranks->rank == 0) {
        char text[400];
        ranks_describe(ranks, text, sizeof text);
        fprintf(stderr, "ddsweep: %s\n", text);
    }
}

bool placement_prepare(struct placement *placement, const struct setup *setup, const struct arguments *arguments,
                       struct error *error)
{
    placement->domain_id = setup->network.domain_id;
    if (placement->kind == PLACED_BY_SSH)
        return probe_hosts(placement, arguments, error);
    if (placement->kind == PLACED_BY_RANK && !find_first_rank(placement, setup, arguments, error))
        return blame_job(placement, error);
    announce_job(placement, arguments);
    return placement->kind == PLACED_BY_RANK || is_given(arguments, OPTION_DOMAIN_ID) ||
           launcher_reserve_domain(setup->network.domain_id, setup->network.family, &placement->domain_id, error);
}

void placement_add_words(const struct placement *placement, const struct arguments *arguments,
                         struct command_line *line)
{
    for (char *const *word = arguments->words; *word; word++)
        command_line_add(line, "%s", *word);
    for (size_t i = 0; i < placement->added.count; i++)
        command_line_add(line, "%s", placement->added.words[i]);
}

void placement_add_network(const struct placement *placement, const struct setup *setup,
                           const struct arguments *arguments, struct command_line *line, size_t position, long calls)
{
    const struct network_config *network = &setup->network;
    line->position = position;
    command_line_add(line, "--domain-id=%u", placement->domain_id);
    if (placement->kind == PLACED_HERE) {
        if (text_is(line->words[1], "subscriber") || text_is(line->words[1], "store"))
            command_line_add(line, "--nic=%s",
                             address_label(interface_address(&network->interface, network->family)).text);
        return;
    }
    bool by_ssh = placement->kind == PLACED_BY_SSH;
    if (by_ssh || rank_of(arguments, position) == 0)
        command_line_add(line, "--nic=%s", site_of(placement, by_ssh ? position : 0)->address.text);
    else if (is_given(arguments, OPTION_NIC))
        to_argv_option(line, arguments, OPTION_NIC);
    if (calls != CALLS_NOBODY)
        command_line_add(line, "--peer=%s", site_of(placement, by_ssh ? (size_t)calls : 0)->address.text);
}

static void send_through_ssh(const struct placement *placement, const struct arguments *arguments,
                             struct command_line *lines, size_t index)
{
    const struct site *site = site_of(placement, lines[index].position);
    struct ssh_setup ssh = ssh_setup_of(arguments);
    struct command_line proxy = {
        .name = lines[index].name, .expendable = lines[index].expendable, .position = lines[index].position};
    size_t before = 0;
    for (size_t i = 0; i < index; i++)
        before += text_is(site_of(placement, lines[i].position)->name, site->name);
    TEXT_APPEND(proxy.name.text, " on %s", site->name);
    const char *start[] = {"ddsweep", REMOTE_PROXY_COMMAND, site->name, ssh.command, ssh.remote_path};
    for (size_t i = 0; i < COUNT_OF(start); i++)
        command_line_add(&proxy, "%s", start[i]);
    command_line_add(&proxy, "%" PRIu64, ssh.timeout_ns);
    command_line_add(&proxy, "%" PRIu64, before / LOGINS_AT_ONCE * 2 * SECOND);
    for (size_t i = 0; i < lines[index].count; i++)
        command_line_add(&proxy, "%s", lines[index].words[i]);
    command_line_free(&lines[index]);
    lines[index] = proxy;
}

/* A rank that fails takes the whole job with it, and a stream is meant to outlive a minority of its stores. So a store
 * that was killed is left for the publisher to judge. The error is set only if the role could not speak for itself. */
static int launch_rank(const struct placement *placement, const struct command_line *lines, size_t count,
                       struct error *error)
{
    int exit_code = launch(lines, count, error);
    if (exit_code != EXIT_FAILED)
        return exit_code;
    if (lines[0].expendable && error_is_set(error)) {
        fprintf(stderr, "ddsweep: warning: %s\n", error->text);
        *error = (struct error){0};
        return EXIT_OK;
    }
    fail(error, "%s failed", lines[0].name.text);
    blame_job(placement, error);
    return exit_code;
}

int placement_launch(const struct placement *placement, const struct setup *setup, const struct arguments *arguments,
                     struct command_line *lines, size_t count, struct error *error)
{
    struct tmpdir credentials = {""};
    bool throwaway = setup_lacks_credentials(setup, arguments);
    bool ready = !throwaway || (tmpdir_make(&credentials, NULL, error) && credentials_make(credentials.path, error));
    size_t own = 0;
    for (size_t i = 0; i < count; i++) {
        if (secures_control(arguments))
            command_line_add(&lines[i], "--secure-control");
        if (throwaway)
            command_line_add(&lines[i], "--credentials=%s", credentials.path);
        if (placement->kind == PLACED_BY_SSH && !is_here(site_of(placement, lines[i].position)))
            send_through_ssh(placement, arguments, lines, i);
        if (placement->kind != PLACED_BY_RANK || rank_of(arguments, lines[i].position) == placement->ranks.rank)
            lines[own++] = lines[i];
        else
            command_line_free(&lines[i]);
    }
    int exit_code = error->exit_code;
    if (ready && placement->kind == PLACED_BY_RANK)
        exit_code = launch_rank(placement, lines, own, error);
    else if (ready)
        exit_code = launch(lines, own, error);
    tmpdir_remove(&credentials);
    rendezvous_sweep(&(struct network_config){.domain_id = placement->domain_id, .port = setup->network.port});
    while (own > 0)
        command_line_free(&lines[--own]);
    return exit_code;
}

void placement_free(struct placement *placement)
{
    command_line_free(&placement->added);
}
