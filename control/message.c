#include "control/message.h"

#include "base/text.h"

ddsweep_OrderBody order_make_alive(void)
{
    return (ddsweep_OrderBody){._d = ddsweep_ORDER_ALIVE};
}

ddsweep_OrderBody order_make_plan(ddsweep_Plan plan)
{
    return (ddsweep_OrderBody){._d = ddsweep_ORDER_PLAN, ._u.plan = plan};
}

ddsweep_OrderBody order_make_open(ddsweep_Link link)
{
    return (ddsweep_OrderBody){._d = ddsweep_ORDER_OPEN, ._u.link = link};
}

ddsweep_OrderBody order_make_step(ddsweep_Step step)
{
    return (ddsweep_OrderBody){._d = ddsweep_ORDER_STEP, ._u.step = step};
}

ddsweep_OrderBody order_make_peek(ddsweep_Peek peek)
{
    return (ddsweep_OrderBody){._d = ddsweep_ORDER_PEEK, ._u.peek = peek};
}

ddsweep_OrderBody order_make_finish(ddsweep_Finish finish)
{
    return (ddsweep_OrderBody){._d = ddsweep_ORDER_FINISH, ._u.finish = finish};
}

ddsweep_OrderBody order_make_close(void)
{
    return (ddsweep_OrderBody){._d = ddsweep_ORDER_CLOSE};
}

ddsweep_OrderBody order_make_persist(ddsweep_Persist persist)
{
    return (ddsweep_OrderBody){._d = ddsweep_ORDER_PERSIST, ._u.persist = persist};
}

ddsweep_OrderBody order_make_goodbye(const char *reason)
{
    ddsweep_OrderBody body = {._d = ddsweep_ORDER_GOODBYE};
    TEXT_COPY(body._u.goodbye.reason, reason);
    return body;
}

ddsweep_ReportBody report_make_alive(void)
{
    return (ddsweep_ReportBody){._d = ddsweep_REPORT_ALIVE};
}

ddsweep_ReportBody report_make_join(ddsweep_Join join)
{
    return (ddsweep_ReportBody){._d = ddsweep_REPORT_JOIN, ._u.join = join};
}

ddsweep_ReportBody report_make_done(ddsweep_Done done)
{
    return (ddsweep_ReportBody){._d = ddsweep_REPORT_DONE, ._u.done = done};
}

ddsweep_ReportBody report_make_tally(ddsweep_Tally tally)
{
    return (ddsweep_ReportBody){._d = ddsweep_REPORT_TALLY, ._u.tally = tally};
}

ddsweep_ReportBody report_make_store(ddsweep_Store store)
{
    return (ddsweep_ReportBody){._d = ddsweep_REPORT_STORE, ._u.store = store};
}

ddsweep_ReportBody report_make_recovery(ddsweep_Recovery recovery)
{
    return (ddsweep_ReportBody){._d = ddsweep_REPORT_RECOVERY, ._u.recovery = recovery};
}

ddsweep_ReportBody report_make_goodbye(const char *reason)
{
    ddsweep_ReportBody body = {._d = ddsweep_REPORT_GOODBYE};
    TEXT_COPY(body._u.goodbye.reason, reason);
    return body;
}

enum { LOAD_SHIFT = 24 };

static uint32_t *number_with_load(ddsweep_OrderBody *body)
{
    switch (body->_d) {
    case ddsweep_ORDER_OPEN:
        return &body->_u.link.connection;
    case ddsweep_ORDER_STEP:
        return &body->_u.step.number;
    case ddsweep_ORDER_FINISH:
        return &body->_u.finish.step;
    default:
        return NULL;
    }
}

ddsweep_OrderBody order_for_load(ddsweep_OrderBody body, uint32_t load)
{
    *number_with_load(&body) |= load << LOAD_SHIFT;
    return body;
}

uint32_t order_take_load(ddsweep_Order *order)
{
    uint32_t *number = number_with_load(&order->body);
    if (!number)
        return 0;
    uint32_t load = *number >> LOAD_SHIFT;
    *number -= load << LOAD_SHIFT;
    return load;
}

ddsweep_OrderKind order_kind(const ddsweep_Order *order)
{
    return order->body._d;
}

const ddsweep_Plan *order_as_plan(const ddsweep_Order *order)
{
    return order->body._d == ddsweep_ORDER_PLAN ? &order->body._u.plan : NULL;
}

const ddsweep_Link *order_as_open(const ddsweep_Order *order)
{
    return order->body._d == ddsweep_ORDER_OPEN ? &order->body._u.link : NULL;
}

const ddsweep_Step *order_as_step(const ddsweep_Order *order)
{
    return order->body._d == ddsweep_ORDER_STEP ? &order->body._u.step : NULL;
}

const ddsweep_Peek *order_as_peek(const ddsweep_Order *order)
{
    return order->body._d == ddsweep_ORDER_PEEK ? &order->body._u.peek : NULL;
}

const ddsweep_Finish *order_as_finish(const ddsweep_Order *order)
{
    return order->body._d == ddsweep_ORDER_FINISH ? &order->body._u.finish : NULL;
}

const ddsweep_Persist *order_as_persist(const ddsweep_Order *order)
{
    return order->body._d == ddsweep_ORDER_PERSIST ? &order->body._u.persist : NULL;
}

const char *order_goodbye_reason(const ddsweep_Order *order)
{
    return order->body._d == ddsweep_ORDER_GOODBYE ? order->body._u.goodbye.reason : NULL;
}

const ddsweep_Join *report_as_join(const ddsweep_Report *report)
{
    return report->body._d == ddsweep_REPORT_JOIN ? &report->body._u.join : NULL;
}

const ddsweep_Done *report_as_done(const ddsweep_Report *report)
{
    return report->body._d == ddsweep_REPORT_DONE ? &report->body._u.done : NULL;
}

const ddsweep_Tally *report_as_tally(const ddsweep_Report *report)
{
    return report->body._d == ddsweep_REPORT_TALLY ? &report->body._u.tally : NULL;
}

const ddsweep_Store *report_as_store(const ddsweep_Report *report)
{
    return report->body._d == ddsweep_REPORT_STORE ? &report->body._u.store : NULL;
}

const ddsweep_Recovery *report_as_recovery(const ddsweep_Report *report)
{
    return report->body._d == ddsweep_REPORT_RECOVERY ? &report->body._u.recovery : NULL;
}

const char *report_goodbye_reason(const ddsweep_Report *report)
{
    return report->body._d == ddsweep_REPORT_GOODBYE ? report->body._u.goodbye.reason : NULL;
}

bool order_asks_for_supplement(const ddsweep_OrderBody *body, bool has_deadline)
{
    if (body->_d == ddsweep_ORDER_PEEK)
        return has_deadline && body->_u.peek.closes_interval;
    return body->_d == ddsweep_ORDER_OPEN || body->_d == ddsweep_ORDER_FINISH;
}
