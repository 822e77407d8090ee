/* Makes and reads the bodies of orders and reports. They are generated unions, whose members only control/ touches. */
#pragma once

#include "idl/control.h"

ddsweep_OrderBody order_make_alive(void);
ddsweep_OrderBody order_make_plan(ddsweep_Plan plan);
ddsweep_OrderBody order_make_open(ddsweep_Link link);
ddsweep_OrderBody order_make_step(ddsweep_Step step);
ddsweep_OrderBody order_make_peek(ddsweep_Peek peek);
ddsweep_OrderBody order_make_finish(ddsweep_Finish finish);
ddsweep_OrderBody order_make_close(void);
ddsweep_OrderBody order_make_persist(ddsweep_Persist persist);

ddsweep_ReportBody report_make_alive(void);
ddsweep_ReportBody report_make_join(ddsweep_Join join);
ddsweep_ReportBody report_make_done(ddsweep_Done done);
ddsweep_ReportBody report_make_tally(ddsweep_Tally tally); /* borrows the tally's histograms */
ddsweep_ReportBody report_make_store(ddsweep_Store store);
ddsweep_ReportBody report_make_recovery(ddsweep_Recovery recovery);

/* An empty reason means success. One that is too long for the message is cut. */
ddsweep_OrderBody order_make_goodbye(const char *reason);
ddsweep_ReportBody report_make_goodbye(const char *reason);

/* Addresses an ORDER_OPEN, ORDER_STEP or ORDER_FINISH to a load's link, from 1; 0 is the measured link. The load is the
 * top byte of the connection's or the step's number. Only ends that have both announced workloads use it. */
ddsweep_OrderBody order_for_load(ddsweep_OrderBody body, uint32_t load);

/* Returns that load, and takes it out of the order. */
uint32_t order_take_load(ddsweep_Order *order);

ddsweep_OrderKind order_kind(const ddsweep_Order *order);

/* Each of these returns NULL if the message is of another kind. */
const ddsweep_Plan *order_as_plan(const ddsweep_Order *order);
const ddsweep_Link *order_as_open(const ddsweep_Order *order);
const ddsweep_Step *order_as_step(const ddsweep_Order *order);
const ddsweep_Peek *order_as_peek(const ddsweep_Order *order);
const ddsweep_Finish *order_as_finish(const ddsweep_Order *order);
const ddsweep_Persist *order_as_persist(const ddsweep_Order *order);
const char *order_goodbye_reason(const ddsweep_Order *order);

const ddsweep_Join *report_as_join(const ddsweep_Report *report);
const ddsweep_Done *report_as_done(const ddsweep_Report *report);
const ddsweep_Tally *report_as_tally(const ddsweep_Report *report);
const ddsweep_Store *report_as_store(const ddsweep_Report *report);
const ddsweep_Recovery *report_as_recovery(const ddsweep_Report *report);
const char *report_goodbye_reason(const ddsweep_Report *report);

/* Whether the answer comes with a supplement, between ends that have both announced supplements. `has_deadline`
 * says that the publisher has announced one, and the subscriber that it knows of them. */
bool order_asks_for_supplement(const ddsweep_OrderBody *body, bool has_deadline);
