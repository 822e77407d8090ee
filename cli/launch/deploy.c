#include "cli/launch/deploy.h"

#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/tmpdir.h"
#include "cli/launch/remote/ssh.h"
#include "cli/options/command_table.h"
#include "cli/options/to_argv.h"
#include "transport/rendezvous.h"

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <sys/param.h>

/* sshd drops logins at random once ten are under way. */
enum { LOGINS_AT_ONCE = 8 };

static bool is_here(const char *host)
{
    return text_is(host, "localhost");
}

/* The index of a process's host. The sender has the first, and the others take the rest in turn. */
static size_t host_of(const struct placement *placement, size_t position)
{
    if (position == 0 || placement->count == 1)
        return 0;
    return 1 + (position - 1) % (placement->count - 1);
}

static struct ssh_setup ssh_setup_of(const struct arguments *arguments)
{
    return (struct ssh_setup){text_of(arguments, OPTION_SSH),
                              is_given(arguments, OPTION_REMOTE_PATH) ? text_of(arguments, OPTION_REMOTE_PATH) : "",
                              MAX(number_of(arguments, OPTION_TIMEOUT), 5 * SECOND)};
}

static bool ask_address(struct label *address, struct ssh *ssh, const char *nic, struct error *error)
{
    struct frame *frame = allocate_scratch(sizeof *frame);
    if (ssh_greet(ssh, error) &&
        (!wire_send(&ssh->wire, FRAME_PROBE, nic, strlen(nic)) || !wire_receive(&ssh->wire, frame)))
        ssh_fail_lost(ssh, error);
    if (frame->bytes[0] == '!')
        refuse(error, "on %s: %s", ssh->host, frame->bytes + 1);
    TEXT_COPY(address->text, frame->bytes);
    free(frame);
    return !error_is_set(error);
}

static size_t first_mention(const struct placement *placement, size_t index)
{
    size_t first = 0;
    while (!text_is(placement->hosts[first], placement->hosts[index]))
        first++;
    return first;
}

/* All hosts are tried before any role starts, so that one which is not ready is named at once. */
static bool probe_hosts(struct deployment *deployment, struct error *error)
{
    const struct placement *placement = &deployment->settings->placement;
    const struct arguments *arguments = deployment->settings->arguments;
    struct label *addresses = deployment->addresses;
    struct ssh sessions[MAX_PROCESSES] = {{0}};
    struct ssh_setup ssh = ssh_setup_of(arguments);
    const char *nic = is_given(arguments, OPTION_NIC) ? text_of(arguments, OPTION_NIC) : "", *remote = NULL;
    for (size_t i = 0; i < placement->count && !error_is_set(error); i++)
        if (!is_here(placement->hosts[i]) && first_mention(placement, i) == i)
            ssh_start(&sessions[i], placement->hosts[i], &ssh, error);
    for (size_t i = 0; i < placement->count; i++) {
        if (!sessions[i].host)
            continue;
        if (!error_is_set(error) && ask_address(&addresses[i], &sessions[i], nic, error))
            remote = addresses[i].text;
        if (error_is_set(error) && sessions[i].pid)
            kill(sessions[i].pid, SIGTERM);
        ssh_close(&sessions[i]);
    }
    for (size_t i = 0; i < placement->count && !error_is_set(error); i++) {
        struct network_config here = {0};
        if (is_here(placement->hosts[i]) &&
            network_choose(&here, nic[0] ? nic : NULL, &remote, remote != NULL, false, error))
            addresses[i] = address_label(interface_address(&here.interface, here.family));
        addresses[i] = addresses[first_mention(placement, i)];
    }
    return !error_is_set(error);
}

static bool find_first_rank(struct deployment *deployment, struct error *error)
{
    const struct placement *placement = &deployment->settings->placement;
    const struct arguments *arguments = deployment->settings->arguments;
    union address first = deployment->settings->common.network.peers[0];
    struct interface owner;
    bool stated = is_given(arguments, OPTION_PEER) || placement->ranks.one_host;
    if (!stated && !address_resolve(placement->ranks.first_host, AF_INET, &first, error))
        return false;
    deployment->addresses[0] = address_label(&first);
    bool usable =
        placement->ranks.one_host ||
        (!address_is_loopback(&first) &&
         (placement->ranks.rank > 0 || interface_find(address_label(&first).text, &owner, &(struct error){0})));
    return usable || refuse(error, "rank 0 cannot be reached at %s\n  name its host's address with --peer",
                            address_label(&first).text);
}

/* Comes before anything that may wait. Only rank 0 prints it, since all ranks share one terminal. */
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

bool deploy_prepare(struct deployment *deployment, const struct settings *settings, struct error *error)
{
    const struct placement *placement = &settings->placement;
    const struct network_config *network = &settings->common.network;
    *deployment = (struct deployment){settings, network->domain_id};
    if (placement->kind == PLACED_BY_SSH)
        return probe_hosts(deployment, error);
    if (placement->kind == PLACED_BY_RANK && !find_first_rank(deployment, error))
        return placement_blame_job(placement, error);
    announce_job(placement, settings->arguments);
    return placement->kind == PLACED_BY_RANK || is_given(settings->arguments, OPTION_DOMAIN_ID) ||
           launcher_reserve_domain(network->domain_id, network->family, &deployment->domain_id, error);
}

struct role_process *deploy_add_process(struct deployment *deployment, enum command_id role, size_t position)
{
    struct role_process *process = &deployment->processes[deployment->count++];
    process->position = position;
    command_line_add(&process->line, "ddsweep");
    command_line_add(&process->line, "%s", command_name(role));
    return process;
}

void deploy_pass_all_options(const struct deployment *deployment, struct role_process *process)
{
    const struct command_line *added = &deployment->settings->placement.added;
    for (char *const *word = deployment->settings->arguments->words; *word; word++)
        command_line_add(&process->line, "%s", *word);
    for (size_t i = 0; i < added->count; i++)
        command_line_add(&process->line, "%s", added->words[i]);
}

/* Under MPI, only rank 0's address is known. */
static const char *address_of(const struct deployment *deployment, size_t position)
{
    const struct placement *placement = &deployment->settings->placement;
    return deployment->addresses[placement->kind == PLACED_BY_SSH ? host_of(placement, position) : 0].text;
}

void deploy_pass_network(const struct deployment *deployment, struct role_process *process, long peer_position)
{
    const struct placement *placement = &deployment->settings->placement;
    const struct arguments *arguments = deployment->settings->arguments;
    const struct network_config *network = &deployment->settings->common.network;
    struct command_line *line = &process->line;
    command_line_add(line, "--domain-id=%u", deployment->domain_id);
    if (placement->kind == PLACED_HERE) {
        if (text_is(line->words[1], "subscriber") || text_is(line->words[1], "store"))
            command_line_add(line, "--nic=%s",
                             address_label(interface_address(&network->interface, network->family)).text);
        return;
    }
    if (placement->kind == PLACED_BY_SSH || placement_rank_of(arguments, process->position) == 0)
        command_line_add(line, "--nic=%s", address_of(deployment, process->position));
    else if (is_given(arguments, OPTION_NIC))
        to_argv_option(line, arguments, OPTION_NIC);
    if (peer_position != NO_PEER)
        command_line_add(line, "--peer=%s", address_of(deployment, (size_t)peer_position));
}

/* Replaces a process that runs on another host by its remote proxy. */
static void send_through_ssh(struct deployment *deployment, size_t index)
{
    const struct placement *placement = &deployment->settings->placement;
    struct role_process *process = &deployment->processes[index];
    const char *host = placement->hosts[host_of(placement, process->position)];
    if (is_here(host))
        return;
    size_t earlier_logins = 0;
    for (size_t i = 0; i < index; i++)
        earlier_logins += text_is(placement->hosts[host_of(placement, deployment->processes[i].position)], host);
    struct ssh_setup ssh = ssh_setup_of(deployment->settings->arguments);
    struct command_line proxy = {0};
    const char *start[] = {"ddsweep", REMOTE_PROXY_COMMAND, host, ssh.command, ssh.remote_path};
    for (size_t i = 0; i < COUNT_OF(start); i++)
        command_line_add(&proxy, "%s", start[i]);
    command_line_add(&proxy, "%" PRIu64, ssh.timeout_ns);
    command_line_add(&proxy, "%" PRIu64, earlier_logins / LOGINS_AT_ONCE * 2 * SECOND);
    for (size_t i = 0; i < process->line.count; i++)
        command_line_add(&proxy, "%s", process->line.words[i]);
    command_line_free(&process->line);
    process->line = proxy;
    process->pause_ns = 0;
    TEXT_APPEND(process->name.text, " on %s", host);
}

static void drop_other_ranks(struct deployment *deployment)
{
    const struct settings *settings = deployment->settings;
    size_t kept = 0;
    for (size_t i = 0; i < deployment->count; i++) {
        struct role_process *process = &deployment->processes[i];
        if (placement_rank_of(settings->arguments, process->position) == settings->placement.ranks.rank)
            deployment->processes[kept++] = *process;
        else
            command_line_free(&process->line);
    }
    deployment->count = kept;
}

/* A rank that fails ends the whole job, but a stream must survive the loss of a minority of its stores. So the rank of
 * a killed store succeeds, and the publisher judges the loss. The error is set only if the role printed none itself. */
static int launch_rank(const struct placement *placement, const struct role_process *processes, size_t count,
                       struct error *error)
{
    int exit_code = launch(processes, count, error);
    if (exit_code != EXIT_FAILED)
        return exit_code;
    if (processes[0].expendable && error_is_set(error)) {
        fprintf(stderr, "ddsweep: warning: %s\n", error->text);
        *error = (struct error){0};
        return EXIT_OK;
    }
    fail(error, "%s failed", processes[0].name.text);
    placement_blame_job(placement, error);
    return exit_code;
}

int deploy_launch(struct deployment *deployment, struct error *error)
{
    const struct settings *settings = deployment->settings;
    const struct placement *placement = &settings->placement;
    struct tmpdir credentials = {""};
    bool secures_control = is_given(settings->arguments, OPTION_SECURE_CONTROL) ||
                           number_of(settings->arguments, OPTION_SECURE) != PROTECTION_NONE;
    bool throwaway = common_options_lack_credentials(&settings->common, settings->arguments);
    bool ready = !throwaway || (tmpdir_make(&credentials, NULL, error) && credentials_make(credentials.path, error));
    if (placement->kind == PLACED_BY_RANK)
        drop_other_ranks(deployment);
    for (size_t i = 0; i < deployment->count; i++) {
        if (secures_control)
            command_line_add(&deployment->processes[i].line, "--secure-control");
        if (throwaway)
            command_line_add(&deployment->processes[i].line, "--credentials=%s", credentials.path);
        if (placement->kind == PLACED_BY_SSH)
            send_through_ssh(deployment, i);
    }
    int exit_code = error->exit_code;
    if (ready && placement->kind == PLACED_BY_RANK)
        exit_code = launch_rank(placement, deployment->processes, deployment->count, error);
    else if (ready)
        exit_code = launch(deployment->processes, deployment->count, error);
    tmpdir_remove(&credentials);
    rendezvous_remove_stale(
        &(struct network_config){.domain_id = deployment->domain_id, .port = settings->common.network.port});
    for (size_t i = 0; i < deployment->count; i++)
        command_line_free(&deployment->processes[i].line);
    return exit_code;
}
