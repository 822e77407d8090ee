#include "subscriber/follower.h"

#include "base/clock.h"
#include "subscriber/agreement.h"

#include <stdlib.h>
#include <sys/param.h>

void follower_send(const struct follower *follower, uint32_t serial, const ddsweep_ReportBody *body)
{
    ddsweep_Report report = {.run_id = follower->run_id, .sender = follower->id, .serial = serial, .body = *body};
    control_send(follower->control, &report);
}

static void answer(struct follower *follower, const ddsweep_ReportBody *body)
{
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

/* Frees the tally's histograms. */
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
    }
    follower->step.number = 0;
    free(tally->one_way);
    free(tally->one_way_service);
}

void follower_stop(struct follower *follower)
{
    if (!follower->link)
        return;
    echo_reply_on(&follower->echo, NULL);
    link_close(follower->link);
    follower->link = NULL;
    ddsweep_Tally tally;
    if (follower->step.number) {
        echo_tally(&follower->echo, &tally);
        add_to_totals(follower, &tally, 0);
    }
}

static bool open_link(struct follower *follower, const ddsweep_Link *link, struct error *error)
{
    const struct subscriber_setup *setup = follower->setup;
    follower_stop(follower);
    follower->started = true;
    follower->spec = (struct link_spec){.plan = *link,
                                        .run_id = follower->run_id,
                                        .timeout_ns = setup->timeout_ns,
                                        .place = &setup->place,
                                        .self = place_endpoint(&setup->place, setup->cookie, setup->group),
                                        .peers = &follower->spec.plan.publisher,
                                        .peer_count = 1,
                                        .cyclone_config = setup->cyclone_config,
                                        .handler = echo_on_sample,
                                        .context = &follower->echo,
                                        .warnings = follower->warnings};
    if (!agreement_adapt_link(setup, &follower->spec.plan, error) ||
        !(follower->link = link_open(&follower->spec, error)))
        return false;
    echo_reply_on(&follower->echo, spec_sends(&follower->spec) ? follower->link : NULL);
    return true;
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
    follower->pending = *order;
    switch (order->body._d) {
    case ddsweep_ORDER_PLAN:
        follower->admitted = true;
        control_keep_alive(follower->control, follower->run_id, follower->id, order->body._u.plan.timeout_ns);
        return agreement_check_plan(follower->setup, &order->body._u.plan, error);
    case ddsweep_ORDER_OPEN:
        return open_link(follower, &order->body._u.link, error);
    case ddsweep_ORDER_STEP:
        follower->step = order->body._u.step;
        echo_start_step(&follower->echo, &follower->step);
        follower->disturbance = disturbance_now();
        return true;
    case ddsweep_ORDER_FINISH:
        follower->disturbance = disturbance_since(&follower->disturbance);
        return true;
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
    bool replies_wait;
    if (!echo_retry(&follower->echo, &replies_wait, error))
        return false;
    uint64_t now = clock_now_ns();
    if (replies_wait)
        *deadline_ns = MIN(*deadline_ns, now + 50 * MICROSECOND);
    const ddsweep_OrderBody *order = &follower->pending.body;
    ddsweep_ReportBody tally = {._d = ddsweep_REPORT_TALLY};
    if (!follower->pending.serial)
        return true;
    if (order->_d == ddsweep_ORDER_OPEN && !link_ready(follower->link)) {
        *deadline_ns = MIN(*deadline_ns, now + 5 * MILLISECOND);
    } else if (order->_d != ddsweep_ORDER_FINISH) {
        answer_done(follower);
    } else if (echo_tally(&follower->echo, &tally._u.tally)) {
        tally._u.tally.voluntary_switches = follower->disturbance.voluntary_switches;
        tally._u.tally.involuntary_switches = follower->disturbance.involuntary_switches;
        tally._u.tally.steal_ns = follower->disturbance.steal_ns;
        answer(follower, &tally);
        add_to_totals(follower, &tally._u.tally, order->_u.finish.timed);
    }
    return true;
}
