#include "subscriber/executor.h"

#include "base/os/clock.h"
#include "base/os/drops.h"
#include "control/control_check.h"
#include "persistence/recovery/recovery.h"
#include "stream/supplements.h"
#include "subscriber/agreement.h"
#include "transport/wire.h"

#include <stdlib.h>
#include <sys/param.h>

static json_t *read_drops(const struct executor *executor)
{
    uint64_t resent_bytes = 0;
    for (size_t i = 0; i < executor->end.count; i++)
        resent_bytes += link_resent_bytes(executor->end.connections[i]->link);
    return executor->end.count ? spec_read_drops(&executor->specs[0], resent_bytes) : NULL;
}

static void describe_measured_link(struct executor *executor, json_t *content)
{
    if (order_kind(&executor->pending) == ddsweep_ORDER_OPEN) {
        json_object_set_new(content, "middleware", spec_describe_middleware(&executor->specs[0]));
    } else if (order_kind(&executor->pending) == ddsweep_ORDER_FINISH) {
        supplement_put_cpu_use(content, stream_end_cpu_use(&executor->end));
        json_object_set_new(content, "drops", drops_since(executor->drops, read_drops(executor)));
    }
    if (executor->end.deadline_ns)
        supplement_put_deadline(content, stream_end_read_deadline(&executor->end, false));
}

static void send_supplement(struct executor *executor)
{
    json_t *content = json_object();
    if (!executor->pending_load)
        describe_measured_link(executor, content);
    control_send_supplement(executor->client.control, (struct supplement){executor->client.run_id, executor->client.id,
                                                                          executor->pending.serial, content});
}

static void answer(struct executor *executor, ddsweep_ReportBody body)
{
    if (executor->announced.knows_supplements &&
        order_asks_for_supplement(&executor->pending.body, executor->end.deadline_ns > 0))
        send_supplement(executor);
    control_client_send(&executor->client, executor->pending.serial, body);
    executor->pending.serial = 0;
}

/* Each answer carries one of this end's warnings, so that they reach the result. */
static void answer_done(struct executor *executor)
{
    ddsweep_Done done = {.clock_ns = clock_now_ns()};
    if (executor->warnings_sent < executor->warnings->count)
        TEXT_COPY(done.warning, executor->warnings->lines[executor->warnings_sent++]);
    answer(executor, report_make_done(done));
}

static void add_to_totals(struct executor *executor, const ddsweep_Tally *tally, uint64_t sent)
{
    struct subscriber_totals *totals = executor->totals;
    totals->untimed += tally->warmup_received;
    if (executor->step.baseline) {
        totals->untimed += tally->received;
    } else {
        totals->received += tally->received;
        totals->lost += sent - MIN(sent, tally->received);
        totals->echoed += tally->echoed;
        totals->sent += tally->sent;
    }
    executor->step.number = 0;
}

void executor_stop(struct executor *executor)
{
    struct stream_end *end = &executor->end;
    recovery_stop(executor->recovery);
    stream_end_quiesce(end);
    ddsweep_Tally tally;
    if (executor->step.number) {
        stream_end_read(end, false, &tally);
        add_to_totals(executor, &tally, tally.received + tally.missing);
    }
    /* Closing can hang, so it comes after the totals are updated. */
    load_sinks_close(&executor->loads);
    for (size_t i = 0; i < end->count; i++)
        if (end->connections[i]->link)
            link_close(end->connections[i]->link);
    recovery_free(executor->recovery);
    executor->recovery = NULL;
    json_decref(executor->drops);
    executor->drops = NULL;
    executor->awaits_match = false;
    stream_end_free(end);
}

static bool open_link(struct executor *executor, const ddsweep_Link *ordered, struct error *error)
{
    const struct link_config converted = link_config_from_wire(ordered), *config = &converted;
    const struct subscriber_setup *setup = executor->setup;
    if (config->connection == 0)
        executor_stop(executor);
    if (config->connection != executor->end.count || config->connection >= MAX_CONNECTIONS)
        return fail(
            error, "the publisher asked for a link that this ddsweep cannot make\n  use the same version at both ends");
    struct link_spec *spec = &executor->specs[config->connection];
    executor->started = true;
    *spec = (struct link_spec){.config = *config,
                               .run_id = executor->client.run_id,
                               .timeout_ns = setup->timeout_ns,
                               .network = &setup->network,
                               .self = network_endpoint(&setup->network, setup->cookie, setup->group),
                               .peers = &spec->config.publisher,
                               .peer_count = 1,
                               .middleware = middleware_following(setup->middleware, executor->announced.request),
                               .credentials = setup->credentials,
                               .pattern = setup->pattern,
                               .type = setup->type,
                               .proxy = setup->proxy,
                               .cpus = setup->connections ? &setup->connection_cpus[config->connection] : NULL,
                               .handler = sink_on_sample,
                               .warnings = executor->warnings};
    spec->context = stream_end_add(&executor->end, spec);
    if (executor->persist.pacing && !executor->recovery) {
        executor->recovery = recovery_start(&executor->persist, spec);
        executor->awaits_match = executor->persist.joins_late;
        executor->persist.joins_late = false;
    }
    if (!agreement_adapt_link(setup, &spec->config, error))
        return false;
    struct link *link = link_open(spec, error);
    if (link)
        stream_end_connect(&executor->end, config->connection, link);
    return link != NULL;
}

static bool fits(const ddsweep_Flow *flow, const struct link_config *link)
{
    return !flow_exists(flow) || (uint64_t)flow->size * flow->pack <= link->max_size;
}

static bool start_step(struct executor *executor, const ddsweep_Step *step, struct error *error)
{
    const struct link_config *link = &executor->specs[0].config;
    if (executor->end.count == 0 || !fits(&step->forward, link) || !fits(&step->backward, link))
        return fail(error, "the publisher asked for a step that does not fit its link");
    if (!stream_end_stop(&executor->end, error))
        return false;
    json_decref(executor->drops);
    executor->drops = read_drops(executor);
    executor->step = *step;
    uint64_t start_ns = step->shared_clock ? step->forward.start_ns : clock_now_ns() + step->lead_ns;
    const ddsweep_Flow *leading = flow_exists(&step->forward) ? &step->forward : &step->backward;
    executor->step.backward.start_ns = start_ns;
    stream_end_expect(&executor->end, &executor->step);
    if (executor->recovery)
        recovery_start_step(executor->recovery, step);
    stream_end_send(&executor->end);
    interval_meter_start(&executor->meter, start_ns + flow_due_ns(leading, 0, leading->start_ns) - leading->start_ns);
    executor->disturbance = disturbance_now();
    return true;
}

static void answer_tally(struct executor *executor, bool closes_interval, bool last)
{
    ddsweep_Tally tally = {0};
    stream_end_read(&executor->end, closes_interval, &tally);
    bool is_stream = executor->specs[0].config.connections && !executor->step.baseline &&
                     (flow_exists(&executor->step.forward) || flow_exists(&executor->step.backward));
    json_t *interval = NULL;
    if (closes_interval && is_stream)
        interval = interval_close_own(&executor->meter, &executor->step, false, &tally);
    tally.cpu_percent = get_number(interval, FIELD_CPU_PERCENT);
    if (last) {
        struct disturbance disturbance = disturbance_since(&executor->disturbance);
        tally.voluntary_switches = disturbance.voluntary_switches;
        tally.involuntary_switches = disturbance.involuntary_switches;
        tally.steal_ns = disturbance.steal_ns;
        if (!is_stream && disturbance.elapsed_ns)
            tally.cpu_percent = 100 * (double)disturbance.cpu_ns / (double)disturbance.elapsed_ns;
        add_to_totals(executor, &tally, order_as_finish(&executor->pending)->timed);
    }
    if (last && executor->recovery)
        control_client_send(&executor->client, 0, report_make_recovery(recovery_read(executor->recovery)));
    answer(executor, report_make_tally(tally));
    if (interval) {
        put(interval, FIELD_LAST, json_boolean(last));
        executor->watcher->interval(executor->watcher->context, interval);
    }
    json_decref(interval);
    tally_free(&tally);
}

static void answer_load_tally(struct executor *executor, struct stream_end *end)
{
    ddsweep_Tally tally;
    stream_end_read(end, true, &tally);
    answer(executor, report_make_tally(tally));
    tally_free(&tally);
}

static bool is_addressed(const struct executor *executor, const ddsweep_Order *order)
{
    uint32_t cookie = executor->setup->cookie;
    if (order->addressee)
        return order->addressee == executor->client.id;
    return executor->client.admitted && order->first_cookie <= cookie && cookie <= order->last_cookie;
}

bool executor_start_order(struct executor *executor, const ddsweep_Order *order, struct error *error)
{
    if (!is_addressed(executor, order))
        return true;
    if (!control_check_order(order, error))
        return false;
    executor->pending = *order;
    executor->pending_load = executor->announced.knows_workloads ? order_take_load(&executor->pending) : 0;
    if (executor->pending_load)
        return load_sinks_start_order(&executor->loads, executor->pending_load, &executor->pending, &executor->end,
                                      error);
    switch (order_kind(order)) {
    case ddsweep_ORDER_PLAN:
        executor->announced = control_client_accept_plan(&executor->client, order_as_plan(order));
        executor->end.deadline_ns = executor->announced.deadline_ns;
        agreement_warn_of_receive_mode(executor->setup, executor->announced.request, executor->warnings);
        return agreement_adapt_type(executor->setup, &executor->announced.type, error) &&
               agreement_check_plan(executor->setup, order_as_plan(order), error);
    case ddsweep_ORDER_PERSIST:
        executor->persist = *order_as_persist(order);
        return true;
    case ddsweep_ORDER_OPEN:
        return open_link(executor, order_as_open(order), error);
    case ddsweep_ORDER_STEP:
        return start_step(executor, order_as_step(order), error);
    case ddsweep_ORDER_PEEK:
        return !order_as_peek(order)->stops_sending || stream_end_stop(&executor->end, error);
    case ddsweep_ORDER_FINISH:
        if (executor->recovery)
            recovery_finish_step(executor->recovery, order_as_finish(order));
        return stream_end_stop(&executor->end, error);
    case ddsweep_ORDER_CLOSE:
        executor_stop(executor);
        return true;
    case ddsweep_ORDER_GOODBYE:
        return control_client_accept_goodbye(&executor->client, order, "subscriber", error);
    default:
        return true;
    }
}

bool executor_process(struct executor *executor, uint64_t *deadline_ns, struct error *error)
{
    struct stream_end *end = &executor->end;
    ddsweep_OrderKind kind = order_kind(&executor->pending);
    ddsweep_Tally so_far;
    if (!stream_end_process(end, deadline_ns, error) || !load_sinks_process(&executor->loads, deadline_ns, error))
        return false;
    uint64_t again_ns = clock_now_ns() + 5 * MILLISECOND;
    if (executor->awaits_match && link_ready(end->connections[0]->link))
        executor->awaits_match = false;
    if (executor->awaits_match)
        *deadline_ns = MIN(*deadline_ns, again_ns);
    if (!executor->pending.serial)
        return true;
    if (executor->pending_load)
        end = &executor->loads.each[executor->pending_load - 1].end;
    struct link *opening = kind == ddsweep_ORDER_OPEN ? end->connections[end->count - 1]->link : NULL;
    if (opening && !link_ready(opening)) {
        *deadline_ns = MIN(*deadline_ns, again_ns);
        return !error_is_set(&opening->failure) || fail(error, "%s", opening->failure.text);
    }
    if (kind == ddsweep_ORDER_PEEK)
        answer_tally(executor, order_as_peek(&executor->pending)->closes_interval, false);
    else if (kind != ddsweep_ORDER_FINISH)
        answer_done(executor);
    else if (!stream_end_read(end, false, &so_far))
        return true; /* the fence has yet to come */
    else if (executor->pending_load)
        answer_load_tally(executor, end);
    else
        answer_tally(executor, true, true);
    return true;
}
