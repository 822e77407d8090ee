#include "publisher/session/admission.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/host.h"
#include "transport/diagnosis.h"
#include "transport/rendezvous.h"

#include <sys/param.h>

bool admission_check_cookie(const struct roster *roster, const ddsweep_Join *join, struct error *error)
{
    uint32_t cookie = join->endpoint.cookie, expected = roster->config->subscribers;
    if (cookie < 1 || cookie > expected)
        return fail(error,
                    "cookie %u, on %s, is out of range: the publisher expects %u subscriber%s\n"
                    "  number the cookies from 1 to %u, or raise the publisher's --subscribers",
                    cookie, join->host, expected, plural(expected), expected);
    return !roster->members[cookie].id || fail(error,
                                               "duplicate cookie %u: subscribers on %s and on %s both have it\n"
                                               "  give each subscriber its own --cookie, from 1 to %u",
                                               cookie, roster->members[cookie].join.host, join->host, expected);
}

/* The option that asks for more than protocol 2 can express, or NULL. */
static const char *beyond_protocol_2(const struct run_config *config, const ddsweep_Join *join)
{
    if (config->load_count)
        return "--load";
    if (rate_has_fraction(config->rate))
        return "a --rate with a fraction";
    for (size_t i = 0; i < config->rate_count && !config->find_max; i++)
        if (rate_has_fraction(config->rates[i]))
            return "a --msg-rate with a fraction";
    /* The publisher judges whatever comes back to it. Only a measured one-way time must be judged where it arrives. */
    bool is_measured = config->throughput && !config->reflects && text_is(join->clock_id, host_clock_id().text);
    return config->deadline_ns && is_measured ? "a stream's --deadline" : NULL;
}

bool admission_check_workload(const struct run_config *config, const ddsweep_Join *join, struct announcement announced,
                              const char *who, struct error *error)
{
    const char *lacking = announced.knows_workloads ? NULL : beyond_protocol_2(config, join);
    return !lacking || fail(error,
                            "%s speaks only protocol 2, so it cannot follow %s\n"
                            "  run this version of ddsweep there, or do without that",
                            who, lacking);
}

/* Such as "1, 2 and 5". */
struct cookie_list {
    char text[600];
    uint32_t count, first;
};

static struct cookie_list list_cookies(const struct roster *roster, bool (*chosen)(const struct member *))
{
    struct cookie_list list = {.text = ""};
    uint32_t total = 0;
    for (uint32_t cookie = 1; cookie <= roster->config->subscribers; cookie++)
        total += chosen(&roster->members[cookie]);
    for (uint32_t cookie = 1; cookie <= roster->config->subscribers; cookie++) {
        if (!chosen(&roster->members[cookie]))
            continue;
        list.count++;
        if (list.count == 1)
            list.first = cookie;
        else
            TEXT_APPEND(list.text, "%s", list.count == total ? " and " : ", ");
        TEXT_APPEND(list.text, "%u", cookie);
    }
    return list;
}

static bool is_present(const struct member *member)
{
    return member->id != 0;
}

static bool is_missing(const struct member *member)
{
    return member->id == 0;
}

static bool is_echoing(const struct member *member)
{
    return member->join.echo;
}

static bool check_echoer(const struct roster *roster, struct error *error)
{
    struct cookie_list echoers = list_cookies(roster, is_echoing);
    uint32_t highest = roster->config->subscribers;
    if (roster->config->throughput || roster->config->rotate_echoer || roster->config->fan_out_count > 1)
        return true; /* the publisher appoints each echoer */
    if (echoers.count == 0)
        return fail(error, "no subscriber echoes\n  start the one with the highest cookie, %u, without --noecho",
                    highest);
    if (echoers.count > 1)
        return fail(error,
                    "more than one subscriber echoes: cookies %s\n"
                    "  give --noecho to all but the highest cookie, %u",
                    echoers.text, highest);
    return echoers.first == highest || fail(error,
                                            "subscriber %u echoes, but the echoer must be the highest cookie\n"
                                            "  give --noecho to cookie %u, and take it from cookie %u",
                                            echoers.first, echoers.first, highest);
}

static bool states_wait(const struct member *member)
{
    return member->join.wait[0];
}

static bool check_free_to_explain(const struct roster *roster, struct error *error)
{
    struct cookie_list bound = list_cookies(roster, states_wait);
    return !roster->config->explain || bound.count == 0 ||
           fail(error,
                "--explain has the subscribers both block and spin, but subscriber %u states --wait\n"
                "  leave --wait out there",
                bound.first);
}

static bool fail_missing(const struct roster *roster, struct error *error)
{
    const struct run_config *config = roster->config;
    const struct network_config *network = &config->network;
    struct cookie_list missing = list_cookies(roster, is_missing), found = list_cookies(roster, is_present);
    char where[128], peer[80] = "";
    network_describe(network, network->family, where, sizeof where);
    if (!network->interface.loopback)
        TEXT_FORMAT(peer, " --peer %s", address_label(interface_address(&network->interface, network->family)).text);
    fail(error, "subscriber%s %s of %u did not join within %s", plural(missing.count), missing.text,
         config->subscribers, duration_label(config->timeout_ns).text);
    if (found.count)
        error_hint(error, "looked on %s; found cookie%s %s", where, plural(found.count), found.text);
    else
        error_hint(error, "looked on %s; found none", where);
    if (diagnose_discovery(network, network_control_port(network, PUBLISHER_COOKIE),
                           network_control_port(network, missing.first), error))
        return false;
    error_hint(error, "start %s with: ddsweep subscriber %s --cookie %u%s%s", missing.count > 1 ? "the first" : "it",
               network_option(network).text, missing.first, missing.first == config->subscribers ? "" : " --noecho",
               peer);
    if (network->interface.loopback)
        error_hint(error, "for a subscriber on another host, give this publisher --peer HOST or --nic NAME");
    return false;
}

void admission_hint_silence(const struct roster *roster, struct error *error)
{
    const struct network_config *network = &roster->config->network;
    for (uint32_t cookie = 1; error->exit_code == EXIT_FAILED && cookie <= roster->config->subscribers; cookie++) {
        const struct member *member = &roster->members[cookie];
        const ddsweep_Endpoint *endpoint = &member->join.endpoint;
        if (member->id && liveness_is_silent(&member->liveness, clock_now_ns())) {
            diagnose_silence(network, network->family == AF_INET6 ? endpoint->ipv6 : endpoint->ipv4,
                             network_control_port(network, cookie), member->liveness.heard_ns, error);
            return;
        }
    }
}

static void show_waiting(const struct roster *roster, const struct watcher *watcher)
{
    char text[256];
    TEXT_FORMAT(text, "waiting for %u subscriber%s on ", roster->config->subscribers,
                plural(roster->config->subscribers));
    size_t used = strlen(text);
    network_describe(&roster->config->network, roster->config->network.family, text + used, sizeof text - used);
    watcher->waiting(watcher->context, text);
}

static bool await_all(struct roster *roster, struct error *error)
{
    uint64_t deadline_ns = clock_now_ns() + roster->config->timeout_ns;
    while (roster->join_count < roster->config->subscribers) {
        if (clock_now_ns() >= deadline_ns)
            return !error_is_set(error) && fail_missing(roster, error);
        uint64_t announce_ns = control_announce(roster->server.control);
        if (roster_poll(roster, MIN(deadline_ns, announce_ns), error))
            continue;
        if (error->exit_code != EXIT_FAILED)
            return false;
        /* Those who are just arriving should hear what went wrong, and not wait for a publisher that has gone. */
        uint64_t grace_ns = clock_now_ns() + SECOND;
        deadline_ns = MIN(deadline_ns, grace_ns);
    }
    return !error_is_set(error);
}

bool admission_gather(struct roster *roster, const struct watcher *watcher, struct error *error)
{
    if (!roster->server.control)
        return true;
    show_waiting(roster, watcher);
    int note = rendezvous_post(&roster->config->network);
    bool complete = await_all(roster, error);
    rendezvous_withdraw(&roster->config->network, note);
    if (!complete || !roster_await(roster, "accept the plan", error)) {
        admission_hint_silence(roster, error);
        return false;
    }
    if (!check_echoer(roster, error) || !check_free_to_explain(roster, error))
        return false;
    roster->stage = ROSTER_RUNNING;
    return true;
}
