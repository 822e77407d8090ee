#include "subscriber/follower.h"

#include "base/os/clock.h"
#include "base/os/drops.h"
#include "control/control_check.h"
#include "persistence/recovery/recovery.h"
#include "subscriber/agreement.h"
#include "transport/wire.h"

#include <stdlib.h>
#include <sys/param.h>

void follower_send(const struct follower *follower, uint32_t serial, const ddsweep_ReportBody *body)
{
    ddsweep_Report report = {.run_id = follower->run_id, .sender = follower->id, .serial = serial, .body = *body};
    control_send(follower->control, &report);
}

static json_t *read_drops(const struct follower *follower)
{
    uint64_t resent_bytes = 0;
    for (size_t i = 0; i < follower->end.count; i++)
        resent_bytes += link_resent_bytes(follower->end.connections[i]->link);
    return follower->end.count ? spec_read_drops(&follower->specs[0], resent_bytes) : NULL;
}

static void send_supplement(const struct follower *follower)
{
    json_t *content = json_object();
    if (follower->pending.body._d == ddsweep_ORDER_OPEN)
        put(content, "middleware", spec_describe_middleware(&follower->specs[0]));
    else
        put(content, "drops", drops_since(follower->drops, read_drops(follower)));
    control_send_supplement(follower->control,
                            (struct supplement){follower->run_id, follower->id, follower->pending.serial, content});
}

static void answer(struct follower *follower, const ddsweep_ReportBody *body)
{
    if (follower->leader.knows_supplements && order_asks_for_supplement(follower->pending.body._d))
        send_supplement(follower);
    follower_send(follower, follower->pending.serial, body);
    follower->pending.serial = 0;
}

/* Each answer carries one of this end's warnings, so that they reach the result. */
static void answer_done(struct follower *follower)
{
    ddsweep_ReportBody body = {._d = ddsweep_REPORT_DONE, ._u.done.clock_ns = clock_now_ns()};
    if (follower->warnings_sent < follower->warnings->count)
        TEXT_COPY(body._u.done.warning, follower->warnings->lines[follower->warnings_sent++]);
    answer(follower, &body);
}

static void add_to_totals(struct follower *follower, const ddsweep_Tally *tally, uint64_t sent)
{
    struct subscriber_totals *totals = follower->totals;
    totals->untimed += tally->warmup_received;
    if (follower->step.baseline) {
        totals->untimed += tally->received;
    } else {
        totals->received += tally->received;
        totals->lost += sent - MIN(sent, tally->received);
        totals->echoed += tally->echoed;
        totals->sent += tally->sent;
    }
    follower->step.number = 0;
}

void follower_stop(struct follower *follower)
{
    struct stream_end *end = &follower->end;
    recovery_stop(follower->recovery);
    stream_end_quiesce(end);
    ddsweep_Tally tally;
    if (follower->step.number) {
        stream_end_read(end, false, &tally);
        add_to_totals(follower, &tally, tally.received + tally.missing);
    }
    /* Only now, since a close can hang. */
    for (size_t i = 0; i < end->count; i++)
        if (end->connections[i]->link)
            link_close(end->connections[i]->link);
    recovery_free(follower->recovery);
    follower->recovery = NULL;
    json_decref(follower->drops);
    follower->drops = NULL;
    follower->seeks_link = false;
    stream_end_free(end);
}

static bool open_link(struct follower *follower, const ddsweep_Link *ordered, struct error *error)
{
    const struct link_config converted = link_config_from_wire(ordered), *config = &converted;
    const struct subscriber_setup *setup = follower->setup;
    if (config->connection == 0)
        follower_stop(follower);
    if (config->connection != follower->end.count || config->connection >= MAX_CONNECTIONS)
        return fail(
            error, "the publisher asked for a link that this ddsweep cannot make\n  use the same version at both ends");
    struct link_spec *spec = &follower->specs[config->connection];
    follower->started = true;
    *spec = (struct link_spec){.config = *config,
                               .run_id = follower->run_id,
                               .timeout_ns = setup->timeout_ns,
                               .network = &setup->network,
                               .self = network_endpoint(&setup->network, setup->cookie, setup->group),
                               .peers = &spec->config.publisher,
                               .peer_count = 1,
                               .middleware = middleware_following(setup->middleware, follower->leader.preset),
                               .credentials = setup->credentials,
                               .pattern = setup->pattern,
                               .proxy = setup->proxy,
                               .cpus = setup->connections ? &setup->connection_cpus[config->connection] : NULL,
                               .handler = sink_on_sample,
                               .warnings = follower->warnings};
    spec->context = stream_end_add(&follower->end, spec);
    if (follower->persist.pacing && !follower->recovery) {
        follower->recovery = recovery_start(&follower->persist, spec);
        follower->seeks_link = follower->persist.joins_late;
        follower->persist.joins_late = false;
    }
    struct link *link = agreement_adapt_link(setup, &spec->config, error) ? link_open(spec, error) : NULL;
    if (link)
        stream_end_connect(&follower->end, config->connection, link);
    return link != NULL;
}

static bool fits(const ddsweep_Flow *flow, const struct link_config *link)
{
    return !flow_exists(flow) || (uint64_t)flow->size * flow->pack <= link->max_size;
}

static bool start_step(struct follower *follower, const ddsweep_Step *step, struct error *error)
{
    const struct link_config *link = &follower->specs[0].config;
    if (follower->end.count == 0 || !fits(&step->forward, link) || !fits(&step->backward, link))
        return fail(error, "the publisher asked for a step that does not fit its link");
    if (!stream_end_stop(&follower->end, error))
        return false;
    json_decref(follower->drops);
    follower->drops = read_drops(follower);
    follower->step = *step;
    uint64_t start_ns = step->shared_clock ? step->forward.start_ns : clock_now_ns() + step->lead_ns;
    const ddsweep_Flow *leading = flow_exists(&step->forward) ? &step->forward : &step->backward;
    follower->step.backward.start_ns = start_ns;
    stream_end_expect(&follower->end, &follower->step);
    if (follower->recovery)
        recovery_start_step(follower->recovery, step);
    stream_end_send(&follower->end);
    interval_meter_start(&follower->meter, start_ns + flow_due_ns(leading, 0, leading->start_ns) - leading->start_ns);
    follower->disturbance = disturbance_now();
    return true;
}

static void answer_tally(struct follower *follower, bool closes_interval, bool last)
{
    ddsweep_ReportBody body = {._d = ddsweep_REPORT_TALLY};
    ddsweep_Tally *tally = &body._u.tally;
    stream_end_read(&follower->end, closes_interval, tally);
    bool is_stream = follower->specs[0].config.connections && !follower->step.baseline &&
                     (flow_exists(&follower->step.forward) || flow_exists(&follower->step.backward));
    json_t *interval =
        closes_interval && is_stream ? interval_close_own(&follower->meter, &follower->step, false, tally) : NULL;
    tally->cpu_percent = get_number(interval, "cpu_percent");
    if (last) {
        struct disturbance disturbance = disturbance_since(&follower->disturbance);
        tally->voluntary_switches = disturbance.voluntary_switches;
        tally->involuntary_switches = disturbance.involuntary_switches;
        tally->steal_ns = disturbance.steal_ns;
        if (!is_stream && disturbance.elapsed_ns)
            tally->cpu_percent = 100 * (double)disturbance.cpu_ns / (double)disturbance.elapsed_ns;
        add_to_totals(follower, tally, follower->pending.body._u.finish.timed);
    }
    if (last && follower->recovery)
        follower_send(
            follower, 0,
            &(ddsweep_ReportBody){._d = ddsweep_REPORT_RECOVERY, ._u.recovery = recovery_read(follower->recovery)});
    answer(follower, &body);
    if (interval) {
        put(interval, "last", json_boolean(last));
        follower->watcher->interval(follower->watcher->context, interval);
    }
    json_decref(interval);
    tally_free(tally);
}

static bool is_addressed(const struct follower *follower, const ddsweep_Order *order)
{
    uint32_t cookie = follower->setup->cookie;
    if (order->addressee)
        return order->addressee == follower->id;
    return follower->admitted && order->first_cookie <= cookie && cookie <= order->last_cookie;
}

bool follower_obey(struct follower *follower, const ddsweep_Order *order, struct error *error)
{
    if (!is_addressed(follower, order))
        return true;
    if (!control_check_order(order, error))
        return false;
    follower->pending = *order;
    switch (order->body._d) {
    case ddsweep_ORDER_PLAN:
        follower->admitted = true;
        follower->leader = control_announcement(follower->control);
        control_keep_alive(follower->control, follower->run_id, follower->id, order->body._u.plan.timeout_ns);
        return agreement_check_plan(follower->setup, &order->body._u.plan, error);
    case ddsweep_ORDER_PERSIST:
        follower->persist = order->body._u.persist;
        return true;
    case ddsweep_ORDER_OPEN:
        return open_link(follower, &order->body._u.link, error);
    case ddsweep_ORDER_STEP:
        return start_step(follower, &order->body._u.step, error);
    case ddsweep_ORDER_PEEK:
        return !order->body._u.peek.stops_sending || stream_end_stop(&follower->end, error);
    case ddsweep_ORDER_FINISH:
        if (follower->recovery)
            recovery_finish_step(follower->recovery, &order->body._u.finish);
        return stream_end_stop(&follower->end, error);
    case ddsweep_ORDER_CLOSE:
        follower_stop(follower);
        return true;
    case ddsweep_ORDER_GOODBYE:
        follower->dismissed = true;
        return !order->body._u.goodbye.reason[0] ||
               fail(error, "the publisher %s: %s", order->addressee ? "turned this subscriber away" : "ended the test",
                    order->body._u.goodbye.reason);
    default:
        return true;
    }
}

bool follower_attend(struct follower *follower, uint64_t *deadline_ns, struct error *error)
{
    struct stream_end *end = &follower->end;
    const ddsweep_OrderBody *order = &follower->pending.body;
    ddsweep_Tally so_far;
    if (!stream_end_attend(end, deadline_ns, error))
        return false;
    uint64_t again_ns = clock_now_ns() + 5 * MILLISECOND;
    if (follower->seeks_link && (follower->seeks_link = !link_ready(end->connections[0]->link)))
        *deadline_ns = MIN(*deadline_ns, again_ns);
    if (!follower->pending.serial)
        return true;
    struct link *opening = order->_d == ddsweep_ORDER_OPEN ? end->connections[end->count - 1]->link : NULL;
    if (opening && !link_ready(opening)) {
        *deadline_ns = MIN(*deadline_ns, again_ns);
        return !error_is_set(&opening->failure) || fail(error, "%s", opening->failure.text);
    }
    if (order->_d == ddsweep_ORDER_PEEK)
        answer_tally(follower, order->_u.peek.closes_interval, false);
    else if (order->_d != ddsweep_ORDER_FINISH)
        answer_done(follower);
    else if (stream_end_read(end, false, &so_far))
        answer_tally(follower, true, true);
    return true;
}
