#include "publisher/throughput/persistence.h"

#include "base/os/clock.h"
#include "persistence/quorum/store_record.h"
#include "publisher/throughput/late_joiner.h"
#include "results/model/result.h"

#include <sys/param.h>

static bool on_report(void *context, const ddsweep_Report *report)
{
    struct persistence *persistence = context;
    const struct roster *roster = &persistence->session->roster;
    if (roster->stage == ROSTER_LEAVING)
        return false;
    store_roster_on_report(&persistence->stores, report, roster->warnings);
    const ddsweep_Recovery *recovery = report_as_recovery(report);
    for (uint32_t cookie = 1; recovery && cookie <= MAX_SUBSCRIBERS; cookie++)
        if (roster->members[cookie].id == report->sender)
            persistence->recoveries[cookie] = *recovery;
    return late_joiner_on_report(persistence, report);
}

static void on_poll(void *context, struct error *error)
{
    struct persistence *persistence = context;
    const struct store_roster *stores = &persistence->stores;
    if (error_is_set(&stores->failure))
        fail(error, "%s", stores->failure.text);
    if (!stores->quorum || error_is_set(error) || persistence->session->roster.stage == ROSTER_LEAVING)
        return;
    struct quorum_reading reading = quorum_read(stores->quorum);
    if (store_roster_check_quorum(stores, &reading, error))
        late_joiner_process(persistence, error);
}

struct persistence *persistence_new(struct run_config *config, struct session *session, const ddsweep_Step *step)
{
    struct persistence *persistence = allocate(sizeof *persistence);
    persistence->config = config;
    persistence->session = session;
    persistence->step = step;
    persistence->stores = (struct store_roster){.order = config->persist,
                                                .server = &session->roster.server,
                                                .network = &config->network,
                                                .timeout_ns = config->timeout_ns,
                                                .flight_size = config->flight_size,
                                                .pack = config->flow.pack};
    persistence->late_joiner = (struct late_joiner){config->has_late_joiner, .due_ns = NEVER};
    if (config->has_late_joiner)
        config->fan_outs[0] = --config->subscribers;
    session->roster.hooks = (struct roster_hooks){on_report, on_poll, persistence};
    return persistence;
}

bool persistence_gather(struct persistence *persistence, json_t *result, struct error *error)
{
    struct roster *roster = &persistence->session->roster;
    struct store_roster *stores = &persistence->stores;
    if (!store_roster_open_quorum(stores, error))
        return false;
    uint64_t deadline_ns = clock_now_ns() + persistence->config->timeout_ns;
    for (uint32_t i = 0; i < persist_store_count(&stores->order); i++)
        while (!quorum_read(stores->quorum).up[i])
            if (!store_roster_check_awaited(stores, i, deadline_ns, clock_now_ns(), error) ||
                !roster_poll(roster, deadline_ns, error))
                return false;
    store_record_describe(stores, result, roster->warnings);
    roster_order(roster, 1, persistence->config->subscribers, order_make_persist(stores->order));
    return roster_await(roster, "take note of the stores", error);
}

void persistence_start_step(struct persistence *persistence, struct source *source)
{
    memset(persistence->recoveries, 0, sizeof persistence->recoveries);
    quorum_start_step(persistence->stores.quorum, persistence->step);
    persistence->source = source;
    source->replicator = quorum_replicator(persistence->stores.quorum);
    persistence->late_joiner.due_ns = persistence->step->forward.start_ns + persistence->config->late_join_ns;
}

/* A majority makes a message stable, but the other stores are waited for too as long as they make progress. Otherwise
 * their counts would land in the next step. */
bool persistence_settle(struct persistence *persistence, struct error *error)
{
    for (uint64_t stable_ns = NEVER;;) {
        struct quorum_reading reading = quorum_read(persistence->stores.quorum);
        uint64_t now = clock_now_ns();
        stable_ns = reading.all_stable ? MIN(stable_ns, now) : NEVER;
        uint64_t progress_ns = stable_ns;
        for (size_t i = 0; i < MAX_STORES; i++)
            progress_ns = MAX(progress_ns, reading.stores[i].last_held_ns);
        if (reading.all_stable && !persistence->late_joiner.expected &&
            (reading.all_held || now > progress_ns + SECOND))
            return true;
        if (!roster_poll(&persistence->session->roster, now + 2 * MILLISECOND, error))
            return false;
    }
}

void persistence_add_to_row(const struct persistence *persistence, json_t *row)
{
    struct notes *warnings = persistence->session->roster.warnings;
    store_record_step(&persistence->stores, persistence->source->counts.timed_from_ns, row, warnings);
    put(row, FIELD_RECOVERIES,
        store_record_recoveries(persistence->recoveries, persistence->config->subscribers, warnings));
}

void persistence_stop(struct persistence *persistence, const struct error *outcome)
{
    struct roster *roster = &persistence->session->roster;
    roster->stage = ROSTER_LEAVING;
    late_joiner_dismiss_waiting(persistence, outcome);
    store_roster_close_quorum(&persistence->stores);
}
