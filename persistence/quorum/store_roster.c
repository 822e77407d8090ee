#include "persistence/quorum/store_roster.h"

#include "base/number.h"

bool store_roster_open_quorum(struct store_roster *roster, struct error *error)
{
    if (!roster->quorum)
        roster->quorum = quorum_open(&roster->order, roster->server->run_id, roster->flight_size, roster->pack, error);
    return roster->quorum != NULL;
}

void store_roster_close_quorum(struct store_roster *roster)
{
    if (roster->quorum)
        quorum_close(roster->quorum);
    roster->quorum = NULL;
}

/* Two stores on one host cannot have the same port, so a join from a known store's address means that it restarted. */
static bool check_store(const struct store_roster *roster, const ddsweep_Store *store, struct error *error)
{
    uint32_t number = store->endpoint.cookie, count = persist_store_count(&roster->order);
    if (number < 1 || number > count)
        return fail(error,
                    "store %u, on %s, is out of range: the publisher expects %u store%s\n"
                    "  give --store-id from 1 to %u, or raise the publisher's --stores",
                    number, store->host, count, plural(count), count);
    const struct store_member *known = &roster->stores[number - 1];
    const struct network_config *network = roster->network;
    union address before = store_address(&known->join.endpoint, network),
                  now = store_address(&store->endpoint, network);
    return !known->id || address_compare(&before, &now) == 0 ||
           fail(error, "stores on %s and on %s both have the number %u\n  give each its own --store-id",
                known->join.host, store->host, number);
}

static void on_join(struct store_roster *roster, uint64_t id, const ddsweep_Store *store, struct notes *warnings)
{
    struct error refusal = {0};
    if (!check_store(roster, store, &refusal)) {
        control_server_refuse(roster->server, id, "store", &refusal, warnings);
        return;
    }
    if (!store_roster_open_quorum(roster, &roster->failure))
        return;
    uint32_t index = store->endpoint.cookie - 1;
    union address address = store_address(&store->endpoint, roster->network);
    roster->stores[index] = (struct store_member){id, *store};
    roster->order.stores[index] = store->endpoint;
    control_server_admit(roster->server, store->timeout_ns);
    control_server_tell(roster->server, id, order_make_persist(roster->order));
    quorum_locate(roster->quorum, index, &address);
}

static void on_goodbye(struct store_roster *roster, uint64_t id, const char *reason, struct notes *warnings)
{
    for (uint32_t i = 0; i < MAX_STORES; i++) {
        if (roster->stores[i].id != id)
            continue;
        TEXT_COPY(roster->stores[i].goodbye.reason, reason);
        notes_add(warnings, "store %u left: %.*s", i + 1, (int)strcspn(reason, "\n"), reason);
    }
}

void store_roster_on_report(struct store_roster *roster, const ddsweep_Report *report, struct notes *warnings)
{
    const ddsweep_Store *join = report_as_store(report);
    const char *reason = report_goodbye_reason(report);
    if (join)
        on_join(roster, report->sender, join, warnings);
    else if (reason && reason[0])
        on_goodbye(roster, report->sender, reason, warnings);
}

/* A store that vanished without a goodbye may be restarted within the timeout. One that said why it left is not
 * waited for. */
static bool check_group(const struct store_roster *roster, const struct quorum_reading *reading, uint32_t topic,
                        struct error *error)
{
    uint32_t group = roster->order.group, majority = persist_majority(&roster->order), left = 0;
    for (uint32_t i = topic * group; i < (topic + 1) * group; i++)
        left += roster->stores[i].goodbye.reason[0] != '\0';
    bool hopeless = group - left < majority;
    if (!hopeless && reading->stalled_ns[topic] < roster->timeout_ns)
        return true;
    fail(error, "the quorum is lost: a message is stable only once %u of %u store%s it", majority, group,
         group == 1 ? " holds" : "s hold");
    for (uint32_t i = topic * group; i < (topic + 1) * group; i++) {
        const struct store_member *store = &roster->stores[i];
        if (store->goodbye.reason[0])
            error_hint(error, "store %u on %s left: %s", i + 1, store->join.host, store->goodbye.reason);
        else if (!hopeless && !reading->keeps_up[i])
            error_hint(error, "store %u on %s %s", i + 1, store->join.host,
                       reading->up[i] ? "has stopped acknowledging" : "died, or cannot be reached");
    }
    if (!hopeless)
        error_hint(error, "nothing became stable for %s; restart a store within that time, or raise --timeout",
                   duration_label(roster->timeout_ns).text);
    return false;
}

bool store_roster_check_quorum(const struct store_roster *roster, const struct quorum_reading *reading,
                               struct error *error)
{
    for (uint32_t topic = 0; topic < roster->order.topics; topic++)
        if (!check_group(roster, reading, topic, error))
            return false;
    return true;
}

static bool fail_missing(const struct store_roster *roster, uint32_t index, struct error *error)
{
    const struct network_config *network = roster->network;
    const struct store_member *store = &roster->stores[index];
    struct label timeout = duration_label(roster->timeout_ns);
    if (store->id)
        return fail(
            error,
            "store %u on %s has joined, but could not be reached within %s\n  check that its TCP port %u is open",
            index + 1, store->join.host, timeout.text, store->join.endpoint.port);
    return fail(error,
                "store %u of %u did not join within %s\n  start it with: ddsweep store %s --store-id %u --peer %s",
                index + 1, persist_store_count(&roster->order), timeout.text, network_option(network).text, index + 1,
                address_label(interface_address(&network->interface, network->family)).text);
}

bool store_roster_check_awaited(const struct store_roster *roster, uint32_t index, uint64_t deadline_ns,
                                uint64_t now_ns, struct error *error)
{
    const char *reason = roster->stores[index].goodbye.reason;
    if (reason[0])
        return fail(error, "store %u left: %s", index + 1, reason);
    return now_ns < deadline_ns || fail_missing(roster, index, error);
}
