#include "publisher/session/loads.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/wake.h"
#include "publisher/session/fence_timer.h"
#include "publisher/session/load_record.h"
#include "results/model/field.h"
#include "transport/interface_proof.h"
#include "transport/wire.h"

#include <sys/param.h>

#define WARMUP_NS (100 * MILLISECOND)

struct load {
    struct connection connection; /* its `fenced_step` is the step of the last fence that came back */
    struct stream_end end;
    uint64_t due; /* timed messages that were due when it was told to stop */
};

struct loads {
    struct load each[MAX_LOADS];
    size_t count;
    enum { LOADS_IDLE, LOADS_RUNNING, LOADS_STOPPED } state;
    uint64_t warm_ns, covered_ns; /* when the measured step could begin, and how long it took */
};

static struct source *source_of(const struct load *load)
{
    return &load->end.connections[0]->source;
}

static void on_sample(void *context, const struct sample *sample, size_t size)
{
    struct load *load = context;
    uint32_t step = sequence_step(sample->sequence);
    if (sequence_phase(sample->sequence) != PHASE_FENCE)
        sink_on_sample(&load->end.connections[0]->sink, sample, size);
    else if (atomic_exchange(&load->connection.fenced_step, step) != step)
        wake_main();
}

/* As in session_start_step, a step whose order is answered too late for its start is ordered again. */
static bool order_step(struct session *session, struct load *load, ddsweep_Flow flow, struct error *error)
{
    ddsweep_Step step = {.forward = flow, .shared_clock = session_shares_clock(session)};
    for (step.lead_ns = 10 * MILLISECOND;; step.lead_ns *= 2) {
        step.number = ++session->step;
        step.forward.start_ns = clock_now_ns() + step.lead_ns;
        stream_end_expect(&load->end, &step);
        session_order(session, order_for_load(order_make_step(step), load->connection.spec.load));
        if (!roster_await(&session->roster, "get ready for a load", error))
            return false;
        if (!flow_exists(&flow) || clock_now_ns() + step.lead_ns / 2 < step.forward.start_ns)
            return true;
    }
}

static bool send_fence(const struct load *load, struct error *error)
{
    struct link *link = load->connection.link;
    uint64_t sequence = sequence_make(load->end.step.number, PHASE_FENCE, 0);
    return link_send(link, sequence, 0, spec_min_size(link->spec)) != SEND_FAILED ||
           fail(error, "%s", link->failure.text);
}

/* Returns with a tally from each subscriber. After a failure, it takes what it can get quickly. */
static bool finish_step(struct session *session, const struct load *load, struct error *error)
{
    uint64_t limit_ns = session->roster.stage == ROSTER_LEAVING ? 200 * MILLISECOND : session->spec.timeout_ns;
    uint64_t deadline_ns = clock_now_ns() + limit_ns;
    struct fence_timer timer = {0};
    ddsweep_Finish finish = {.step = load->end.step.number, .timed = source_timed_sent(source_of(load))};
    session_order(session, order_for_load(order_make_finish(finish), load->connection.spec.load));
    while (roster_unanswered(&session->roster) || load->connection.fenced_step != (uint16_t)finish.step) {
        uint64_t now = clock_now_ns();
        if (now >= deadline_ns)
            return fail(error,
                        "load %u did not get through to every subscriber and back within %s\n"
                        "  lower its size or rate; if the path is only slow, raise --timeout",
                        load->connection.spec.load, duration_label(limit_ns).text);
        if (fence_timer_fires(&timer, now) && !send_fence(load, error))
            return false;
        if (!roster_poll(&session->roster, MIN(timer.next_ns, deadline_ns), error))
            return false;
    }
    return true;
}

/* An empty step proves that samples get through, so that the first of a real one are not lost to discovery. */
static bool open_load(struct session *session, struct load *load, size_t index, struct error *error)
{
    const struct connection *host = &session->connections[0];
    struct connection *connection = &load->connection;
    struct link_config own = run_config_load_link(session->roster.config, &host->spec.config, index);
    connection->spec = load_spec(&host->spec, host->link, (uint32_t)index + 1, &own);
    connection->spec.handler = on_sample;
    connection->spec.context = load;
    connection->fenced_step = UINT32_MAX;
    stream_end_add(&load->end, &connection->spec);
    connection->link = link_open(&connection->spec, error);
    if (!connection->link)
        return false;
    stream_end_connect(&load->end, 0, connection->link);
    return session_open_subscribers(session, connection, error) &&
           order_step(session, load, (ddsweep_Flow){0}, error) && finish_step(session, load, error);
}

bool loads_open(struct session *session, struct error *error)
{
    struct loads *loads = allocate(sizeof *loads);
    session->loads = loads;
    while (loads->count < session->roster.config->load_count) {
        size_t index = loads->count++;
        if (!open_load(session, &loads->each[index], index, error))
            return false;
    }
    return true;
}

void loads_close(struct session *session)
{
    struct loads *loads = session->loads;
    while (loads && loads->count > 0) {
        struct load *load = &loads->each[--loads->count];
        stream_end_quiesce(&load->end);
        if (load->connection.link)
            link_close(load->connection.link);
        stream_end_free(&load->end);
    }
    free(loads);
    session->loads = NULL;
}

bool loads_start(struct session *session, struct error *error)
{
    struct loads *loads = session->loads;
    if (!loads)
        return true;
    for (size_t i = 0; i < loads->count; i++) {
        const struct load_config *config = &session->roster.config->loads[i];
        struct load *load = &loads->each[i];
        ddsweep_Flow flow = {.size = config->size,
                             .pack = 1,
                             .warmup = rate_count_in(config->rate, WARMUP_NS),
                             .count = SEQUENCE_MAX_COUNT - 1,
                             .rate = config->rate,
                             .stamp_rate = LOAD_STAMP_RATE};
        if (!order_step(session, load, flow, error))
            return false;
        stream_end_send(&load->end);
        loads->warm_ns = load->end.step.forward.start_ns + WARMUP_NS;
    }
    loads->state = LOADS_RUNNING;
    while (clock_now_ns() < loads->warm_ns)
        if (!roster_poll(&session->roster, loads->warm_ns, error))
            return false;
    return true;
}

static bool is_behind(const struct loads *loads)
{
    for (const struct load *load = loads->each; load < loads->each + loads->count; load++)
        if (source_timed_sent(source_of(load)) < load->due && !source_of(load)->done)
            return true;
    return false;
}

void loads_stop(struct session *session, struct error *error)
{
    struct loads *loads = session->loads;
    if (!loads || loads->state != LOADS_RUNNING)
        return;
    uint64_t now = clock_now_ns();
    loads->covered_ns = now - MIN(now, loads->warm_ns);
    for (struct load *load = loads->each; load < loads->each + loads->count; load++) {
        const ddsweep_Flow *flow = &load->end.step.forward;
        struct pacer pacer = flow_pacer(flow);
        load->due = MAX(pacer_due_count(&pacer, now), flow->warmup) - flow->warmup;
    }
    uint64_t deadline_ns = now + load_grace_ns(loads->covered_ns);
    while (!error_is_set(error) && is_behind(loads) && clock_now_ns() < deadline_ns)
        roster_poll(&session->roster, clock_now_ns() + MILLISECOND, error);
    for (size_t i = 0; i < loads->count; i++)
        source_of(&loads->each[i])->stopping = true;
    for (size_t i = 0; i < loads->count; i++) {
        struct error own = {0};
        if (!stream_end_stop(&loads->each[i].end, &own) || !send_fence(&loads->each[i], &own))
            fail(error, "load %zu: %s", i + 1, own.text);
    }
    loads->state = LOADS_STOPPED;
}

static bool check_path_and_payloads(const struct session *session, struct link *link, struct error *error)
{
    struct evidence evidence = link->transport->evidence(link);
    for (uint32_t cookie = session->spec.config.first_cookie; cookie <= session->spec.config.last_cookie; cookie++) {
        const ddsweep_Tally *tally = session_tally(session, cookie);
        if (tally && tally->damaged)
            return fail(error, "load %u reached subscriber %u with other bytes than were sent", link->spec->load,
                        cookie);
        if (tally && tally->evidence.verdict == ddsweep_PATH_CONTRADICTED)
            evidence = evidence_from_wire(tally->evidence);
    }
    struct evidence named = evidence_make(evidence.verdict, "for load %u, %s", link->spec->load, evidence.text);
    return evidence.verdict != PATH_CONTRADICTED || evidence_fail(session->spec.config.transport, named.text, error);
}

bool loads_finish(struct session *session, json_t *row, struct error *error)
{
    struct loads *loads = session->loads;
    if (!loads || loads->state != LOADS_STOPPED)
        return !error_is_set(error);
    loads->state = LOADS_IDLE;
    json_t *described = json_array();
    for (struct load *load = loads->each; load < loads->each + loads->count; load++) {
        if (!finish_step(session, load, error) || !check_path_and_payloads(session, load->connection.link, error))
            break;
        json_array_append_new(described, load_record(session, &load->end, load->due, loads->covered_ns));
    }
    put(row, FIELD_LOADS, described);
    return !error_is_set(error);
}
