#include "cli/config/placement.h"

#include "base/os/clock.h"
#include "cli/config/defaults.h"
#include "cli/config/file_options.h"
#include "cli/options/to_argv.h"

#include <inttypes.h>
#include <sys/param.h>

static size_t hubs_of(const struct arguments *arguments)
{
    if (is_given(arguments, OPTION_HUBS))
        return number_of(arguments, OPTION_HUBS);
    return is_given(arguments, OPTION_HUB) || is_given(arguments, OPTION_NON_INTERACTIVE);
}

static size_t stores_of(const struct arguments *arguments)
{
    if (number_of(arguments, OPTION_PERSIST) == ddsweep_NOT_PERSISTED)
        return 0;
    return number_of(arguments, OPTION_STORES) * number_of(arguments, OPTION_TOPICS);
}

/* Under MPI, a market test's hubs share rank 0 with its provider, since no other address is known to all ranks. */
size_t placement_rank_of(const struct arguments *arguments, size_t position)
{
    return position - MIN(position, hubs_of(arguments));
}

static bool read_hosts(struct placement *placement, const char *text, struct error *error)
{
    for (placement->kind = PLACED_BY_SSH;; text++) {
        char entry[sizeof placement->hosts[0]];
        TEXT_FORMAT(entry, "%.*s", (int)strcspn(text, ","), text);
        const char *name = text_trim(entry);
        if (placement->count == MAX_PROCESSES || !name[0] || name[0] == '-' || strpbrk(name, " \t\n"))
            return refuse(error, "--hosts: give up to %d names as ssh takes them, separated by commas, and not '%s'",
                          MAX_PROCESSES, name);
        TEXT_COPY(placement->hosts[placement->count], name);
        placement->count++;
        text += strcspn(text, ",");
        if (!*text)
            return true;
    }
}

bool placement_blame_job(const struct placement *placement, struct error *error)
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
    return placement_blame_job(placement, error);
}

/* Unless the user gives their number, there is a receiver for each host or rank that the other roles leave free. */
static bool count_receivers(struct placement *placement, struct arguments *arguments, struct error *error)
{
    enum option_id id = arguments->command == MARKET ? OPTION_CONSUMERS : OPTION_SUBSCRIBERS;
    const struct value *stated = &arguments->values[id];
    size_t taken = 1 + stores_of(arguments) + (placement->kind == PLACED_BY_SSH ? hubs_of(arguments) : 0);
    size_t free_slots = placement->count - MIN(placement->count, taken);
    uint64_t receivers = MAX(free_slots, is_given(arguments, OPTION_LATE_JOIN) && stores_of(arguments) ? 2U : 1U);
    if (is_given(arguments, id))
        receivers = stated->count ? stated->numbers[stated->count - 1] : stated->number;
    if (free_slots > MAX_SUBSCRIBERS) {
        refuse(error, "a test has at most %d %s; use fewer hosts or ranks", MAX_SUBSCRIBERS, options[id].name);
        return placement_blame_job(placement, error);
    }
    if (placement->kind == PLACED_BY_RANK && receivers != free_slots)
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
            return placement_blame_job(placement, error);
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

/* Refuses a peer on another host. */
static bool check_peers_are_local(const struct network_config *network, struct error *error)
{
    for (size_t i = 0; i < network->peer_count; i++) {
        struct interface owner;
        struct error elsewhere = {0};
        struct label peer = address_label(&network->peers[i]);
        if (!address_is_loopback(&network->peers[i]) && !interface_find(peer.text, &owner, &elsewhere))
            return refuse(error,
                          "--peer: %s is another host, and a whole test runs on this one\n"
                          "  place it with --hosts, or start each role by hand",
                          peer.text);
    }
    return true;
}

static bool check_fit(const struct placement *placement, const struct common_config *common,
                      const struct arguments *arguments, struct error *error)
{
    bool one_host = placement->kind != PLACED_BY_RANK || placement->ranks.one_host;
    for (size_t i = 1; placement->kind == PLACED_BY_SSH && i < placement->count; i++)
        one_host &= text_is(placement->hosts[i], placement->hosts[0]);
    if ((common->transport->traits & STAYS_IN_PROCESS) && is_given(arguments, OPTION_SECURE_CONTROL))
        return refuse(error, "--secure-control has no effect on null, which has no control channel\n  leave it out");
    if (placement->kind == PLACED_HERE)
        return check_peers_are_local(&common->network, error);
    if (!one_host && (common->transport->traits & SHARES_MEMORY))
        return refuse(error, "%s is shared memory, which does not reach across hosts\n  choose another --transport",
                      common->transport->name);
    if (common->transport->traits & STAYS_IN_PROCESS)
        return refuse(error, "null stays in one process, so it has nothing to place\n  choose another --transport");
    if (placement->kind == PLACED_BY_SSH)
        return file_options_check_rereadable(arguments, error);
    if (common_options_lack_credentials(common, arguments))
        return refuse(error, "ranks have no way to share throwaway credentials\n"
                             "  make some with `ddsweep credentials FOLDER` where all hosts can read them, and add "
                             "--credentials FOLDER");
    return one_host || is_given(arguments, OPTION_PEER) || placement->ranks.first_host[0] ||
           refuse(error, "the job's environment does not say where rank 0 runs\n  name that host with --peer");
}

bool placement_check(const struct placement *placement, const struct common_config *common,
                     const struct arguments *arguments, struct error *error)
{
    return check_fit(placement, common, arguments, error) || placement_blame_job(placement, error);
}

void placement_free(struct placement *placement)
{
    command_line_free(&placement->added);
}
