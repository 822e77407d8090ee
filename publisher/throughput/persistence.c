#include "publisher/throughput/persistence.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "persistence/quorum/store_record.h"
#include "publisher/throughput/late_joiner.h"

#include <sys/param.h>

static bool open_quorum(struct persistence *persistence, struct error *error)
{
    const struct run_config *config = persistence->config;
    if (!persistence->quorum)
        persistence->quorum = quorum_open(&config->persist, persistence->session->roster.server.run_id,
                                          config->flight_size, config->flow.pack, error);
    return persistence->quorum != NULL;
}

/* On one host a second store of a number cannot have the port, so one from the same address is the first, restarted. */
static bool check_store(const struct persistence *persistence, const ddsweep_Store *store, struct error *error)
{
    uint32_t number = store->endpoint.cookie, count = persist_store_count(&persistence->order);
    if (number < 1 || number > count)
        return fail(error,
                    "store %u, on %s, is out of range: the publisher expects %u store%s\n"
                    "  give --store-id from 1 to %u, or raise the publisher's --stores",
                    number, store->host, count, plural(count), count);
    const struct store_member *known = &persistence->stores[number - 1];
    const struct network_config *network = &persistence->config->network;
    union address before = store_address(&known->join.endpoint, network),
                  now = store_address(&store->endpoint, network);
    return !known->id || address_compare(&before, &now) == 0 ||
           fail(error, "stores on %s and on %s both have the number %u\n  give each its own --store-id",
                known->join.host, store->host, number);
}

static void admit_store(struct persistence *persistence, uint64_t id, const ddsweep_Store *store)
{
    struct roster *roster = &persistence->session->roster;
    struct error refusal = {0};
    if (!check_store(persistence, store, &refusal)) {
        control_server_refuse(&roster->server, id, "store", &refusal, roster->warnings);
        return;
    }
    if (!open_quorum(persistence, &persistence->failure))
        return;
    uint32_t index = store->endpoint.cookie - 1;
    union address address = store_address(&store->endpoint, &persistence->config->network);
    persistence->stores[index] = (struct store_member){id, *store};
    persistence->order.stores[index] = store->endpoint;
    control_server_admit(&roster->server, store->timeout_ns);
    control_server_tell(&roster->server, id, order_make_persist(persistence->order));
    quorum_locate(persistence->quorum, index, &address);
}

static void note_goodbye(struct persistence *persistence, const ddsweep_Report *report)
{
    const char *reason = report_goodbye_reason(report);
    for (uint32_t i = 0; i < MAX_STORES; i++) {
        if (persistence->stores[i].id != report->sender || !reason[0])
            continue;
        TEXT_COPY(persistence->stores[i].goodbye.reason, reason);
        notes_add(persistence->session->roster.warnings, "store %u left: %.*s", i + 1, (int)strcspn(reason, "\n"),
                  reason);
    }
}

static bool claims(void *context, const ddsweep_Report *report)
{
    struct persistence *persistence = context;
    const struct roster *roster = &persistence->session->roster;
    if (roster->stage == ROSTER_LEAVING)
        return false;
    if (report_as_store(report))
        admit_store(persistence, report->sender, report_as_store(report));
    if (report_goodbye_reason(report))
        note_goodbye(persistence, report);
    for (uint32_t cookie = 1; report_as_recovery(report) && cookie <= MAX_SUBSCRIBERS; cookie++)
        if (roster->members[cookie].id == report->sender)
            persistence->recoveries[cookie] = *report_as_recovery(report);
    return late_joiner_claims(persistence, report);
}

/* A store that has only vanished may be restarted within the timeout. One that said why it left is not waited for. */
static bool check_group(const struct persistence *persistence, const struct quorum_reading *reading, uint32_t topic,
                        struct error *error)
{
    uint32_t group = persistence->order.group, majority = persist_majority(&persistence->order), left = 0;
    for (uint32_t i = topic * group; i < (topic + 1) * group; i++)
        left += persistence->stores[i].goodbye.reason[0] != '\0';
    bool hopeless = group - left < majority;
    if (!hopeless && reading->stalled_ns[topic] < persistence->config->timeout_ns)
        return true;
    fail(error, "the quorum is lost: a message is stable only once %u of %u store%s it", majority, group,
         group == 1 ? " holds" : "s hold");
    for (uint32_t i = topic * group; i < (topic + 1) * group; i++) {
        const struct store_member *store = &persistence->stores[i];
        if (store->goodbye.reason[0])
            error_hint(error, "store %u on %s left: %s", i + 1, store->join.host, store->goodbye.reason);
        else if (!hopeless && !reading->keeps_up[i])
            error_hint(error, "store %u on %s %s", i + 1, store->join.host,
                       reading->up[i] ? "has stopped acknowledging" : "died, or cannot be reached");
    }
    if (!hopeless)
        error_hint(error, "nothing became stable for %s; restart a store within that time, or raise --timeout",
                   duration_label(persistence->config->timeout_ns).text);
    return false;
}

static void attend(void *context, struct error *error)
{
    struct persistence *persistence = context;
    if (error_is_set(&persistence->failure))
        fail(error, "%s", persistence->failure.text);
    if (!persistence->quorum || error_is_set(error) || persistence->session->roster.stage == ROSTER_LEAVING)
        return;
    struct quorum_reading reading = quorum_read(persistence->quorum);
    for (uint32_t topic = 0; topic < persistence->order.topics; topic++)
        if (!check_group(persistence, &reading, topic, error))
            return;
    late_joiner_attend(persistence, error);
}

struct persistence *persistence_new(struct run_config *config, struct session *session, const ddsweep_Step *step)
{
    struct persistence *persistence = allocate(sizeof *persistence);
    persistence->config = config;
    persistence->session = session;
    persistence->step = step;
    persistence->order = config->persist;
    persistence->late_joiner = (struct late_joiner){config->has_late_joiner, .due_ns = NEVER};
    if (config->has_late_joiner)
        config->fan_outs[0] = --config->subscribers;
    session->roster.hooks = (struct roster_hooks){claims, attend, persistence};
    return persistence;
}

static bool fail_missing(const struct persistence *persistence, uint32_t index, struct error *error)
{
    const struct network_config *network = &persistence->config->network;
    const struct store_member *store = &persistence->stores[index];
    struct label timeout = duration_label(persistence->config->timeout_ns);
    if (store->id)
        return fail(
            error,
            "store %u on %s has joined, but could not be reached within %s\n  check that its TCP port %u is open",
            index + 1, store->join.host, timeout.text, store->join.endpoint.port);
    return fail(error,
                "store %u of %u did not join within %s\n  start it with: ddsweep store %s --store-id %u --peer %s",
                index + 1, persist_store_count(&persistence->order), timeout.text, network_option(network).text,
                index + 1, address_label(interface_address(&network->interface, network->family)).text);
}

bool persistence_gather(struct persistence *persistence, json_t *result, struct error *error)
{
    struct roster *roster = &persistence->session->roster;
    if (!open_quorum(persistence, error))
        return false;
    uint64_t deadline_ns = clock_now_ns() + persistence->config->timeout_ns;
    for (uint32_t i = 0; i < persist_store_count(&persistence->order); i++) {
        while (!quorum_read(persistence->quorum).up[i]) {
            if (persistence->stores[i].goodbye.reason[0])
                return fail(error, "store %u left: %s", i + 1, persistence->stores[i].goodbye.reason);
            if (clock_now_ns() >= deadline_ns)
                return fail_missing(persistence, i, error);
            if (!roster_poll(roster, deadline_ns, error))
                return false;
        }
    }
    persistence_describe(persistence, result);
    roster_order(roster, 1, persistence->config->subscribers, order_make_persist(persistence->order));
    return roster_await(roster, "take note of the stores", error);
}

void persistence_start_step(struct persistence *persistence, struct source *source)
{
    memset(persistence->recoveries, 0, sizeof persistence->recoveries);
    quorum_start_step(persistence->quorum, persistence->step);
    persistence->source = source;
    source->replicator = quorum_replicator(persistence->quorum);
    persistence->late_joiner.due_ns = persistence->step->forward.start_ns + persistence->config->late_join_ns;
}

/* Stores beyond the majority are waited for while they make headway, so that their counts belong to this step. */
bool persistence_settle(struct persistence *persistence, struct error *error)
{
    for (uint64_t stable_ns = NEVER;;) {
        struct quorum_reading reading = quorum_read(persistence->quorum);
        uint64_t now = clock_now_ns();
        stable_ns = reading.all_stable ? MIN(stable_ns, now) : NEVER;
        uint64_t headway_ns = stable_ns;
        for (size_t i = 0; i < MAX_STORES; i++)
            headway_ns = MAX(headway_ns, reading.stores[i].last_held_ns);
        if (reading.all_stable && !persistence->late_joiner.expected && (reading.all_held || now > headway_ns + SECOND))
            return true;
        if (!roster_poll(&persistence->session->roster, now + 2 * MILLISECOND, error))
            return false;
    }
}

void persistence_stop(struct persistence *persistence, const struct error *outcome)
{
    struct roster *roster = &persistence->session->roster;
    roster->stage = ROSTER_LEAVING;
    late_joiner_dismiss_waiting(persistence, outcome);
    if (persistence->quorum)
        quorum_close(persistence->quorum);
    persistence->quorum = NULL;
}
