#include "control/control_check.h"

#include "base/memory.h"
#include "base/os/clock.h"
#include "qos/qos.h"
#include "results/stats/histogram_codec.h"
#include "transport/flow.h"
#include "transport/wire.h"

#include <inttypes.h>

/* No limit here is below what ddsweep's own options allow. */
#define LARGEST_RATE UINT64_C(1000000000)
#define LONGEST_NS (1000 * (3600 * SECOND))
#define LARGEST_COUNT (UINT64_C(1) << 53) /* the largest that a JSON reader's double keeps exact */

struct check {
    const char *subject; /* such as "the link's" */
    struct error *error;
};

static bool within(const struct check *check, const char *name, uint64_t value, uint64_t least, uint64_t most)
{
    return (least <= value && value <= most) ||
           fail(check->error, "%s %s is %" PRIu64 ", and must be from %" PRIu64 " to %" PRIu64, check->subject, name,
                value, least, most);
}

#define WITHIN(message, field, least, most) within(check, #field, (message)->field, least, most)
#define AT_MOST(message, field, most) WITHIN(message, field, 0, most)

static bool check_rate(const struct check *check, uint64_t rate)
{
    if (rate_has_fraction(rate))
        return within(check, "rate in thousandths", rate_messages(rate), 1, RATE_MOST_THOUSANDTHS);
    return within(check, "rate", rate, 0, LARGEST_RATE);
}

static bool check_flow(const struct check *check, const ddsweep_Flow *flow, bool exists)
{
    return (!exists || (WITHIN(flow, size, SAMPLE_MIN_SIZE, SAMPLE_MAX_SIZE) &&
                        WITHIN(flow, pack, 1, SAMPLE_MAX_SIZE / flow->size))) &&
           AT_MOST(flow, warmup, SEQUENCE_MAX_COUNT) && AT_MOST(flow, count, 2 * LARGEST_COUNT) &&
           AT_MOST(flow, duration_ns, 4 * LONGEST_NS) && /* a search confirms over several run times */
           check_rate(check, flow->rate) && AT_MOST(flow, tick_rate, LARGEST_RATE) &&
           (flow->stamp_rate == STAMP_ALL || AT_MOST(flow, stamp_rate, LARGEST_RATE)) &&
           AT_MOST(flow, start_ns, INT64_MAX) && AT_MOST(flow, pack_delay_ns, LONGEST_NS) &&
           AT_MOST(flow, loss_ppm, 1000000);
}

static bool check_step(const struct check *check, const ddsweep_Step *step)
{
    return check_flow(&(struct check){"the forward flow's", check->error}, &step->forward,
                      flow_exists(&step->forward)) &&
           check_flow(&(struct check){"the backward flow's", check->error}, &step->backward,
                      flow_exists(&step->backward)) &&
           AT_MOST(step, lead_ns, LONGEST_NS) && AT_MOST(step, receiver_work_ns, 100 * MILLISECOND);
}

static bool check_policies(const struct check *check, const struct policies *policies)
{
    for (const struct policy *policy = qos_policies; policy->element; policy++) {
        size_t kinds = 0;
        while (policy->kinds[kinds])
            kinds++;
        if (kinds && !within(check, policy->element, (uint64_t)policy_get(policy, policies), 0, kinds - 1))
            return false;
    }
    return true;
}

static bool check_link_sizes(const struct check *check, const ddsweep_Link *link, const struct transport *transport)
{
    return WITHIN(link, max_size, SAMPLE_MIN_SIZE, transport->max_size) &&
           AT_MOST(link, run_max_size, SAMPLE_MAX_SIZE) &&
           WITHIN(link, depth, transport->traits & SHARES_MEMORY ? 1 : 0, 256) && AT_MOST(link, batch_bytes, 65500) &&
           AT_MOST(link, fragment_bytes, 65000) && AT_MOST(link, output_buffers, 10000000) &&
           AT_MOST(link, send_buffer, 1 << 30) && AT_MOST(link, receive_buffer, 1 << 30);
}

static bool check_link(const struct check *check, const ddsweep_Link *link)
{
    const struct transport *transport = transport_find(link->transport);
    if (!transport || (transport->traits & STAYS_IN_PROCESS))
        return fail(check->error, "the link's transport, '%s', is none that reaches this ddsweep", link->transport);
    struct qos qos = link_config_from_wire(link).qos;
    return check_link_sizes(check, link, transport) && AT_MOST(link, first_cookie, MAX_SUBSCRIBERS) &&
           AT_MOST(link, last_cookie, MAX_SUBSCRIBERS) && AT_MOST(link, echoer, MAX_SUBSCRIBERS) &&
           AT_MOST(link, connections,
                   2 * (uint64_t)MAX_CONNECTIONS) && /* a market link counts the connections that share it */
           AT_MOST(link, topics, MAX_TOPICS) &&
           AT_MOST(link, instances, 1000000) && AT_MOST(link, loss_ppm, 1000000) && AT_MOST(link, multicast_ttl, 255) &&
           AT_MOST(link, protection, transport->traits & CAN_BE_SECURED ? ddsweep_ENCRYPTED : ddsweep_UNPROTECTED) &&
           AT_MOST(link, compression, ddsweep_LZ4) && AT_MOST(link, compression_level, 9) &&
           (!(transport->traits & TAKES_QOS) ||
            (check_policies(&(struct check){"the writer's", check->error}, &qos.writer) &&
             check_policies(&(struct check){"the reader's", check->error}, &qos.reader)));
}

static bool check_persist(const struct check *check, const ddsweep_Persist *persist)
{
    return AT_MOST(persist, pacing, ddsweep_RECEIVER_PACED) && WITHIN(persist, group, 1, MAX_STORES) &&
           WITHIN(persist, topics, 1, MAX_STORES / persist->group) && AT_MOST(persist, subscribers, MAX_SUBSCRIBERS) &&
           WITHIN(persist, max_size, SAMPLE_MIN_SIZE, SAMPLE_MAX_SIZE) &&
           AT_MOST(persist, retention, UINT64_C(1) << 40);
}

static bool check_finish(const struct check *check, const ddsweep_Finish *finish)
{
    return AT_MOST(finish, warmup, LARGEST_COUNT) && AT_MOST(finish, timed, LARGEST_COUNT);
}

static bool check_order(const ddsweep_OrderBody *body, struct error *error)
{
    switch (body->_d) {
    case ddsweep_ORDER_OPEN:
        return check_link(&(struct check){"the link's", error}, &body->_u.link);
    case ddsweep_ORDER_STEP:
        return check_step(&(struct check){"the step's", error}, &body->_u.step);
    case ddsweep_ORDER_FINISH:
        return check_finish(&(struct check){"the finish's", error}, &body->_u.finish);
    case ddsweep_ORDER_PERSIST:
        return check_persist(&(struct check){"the persist order's", error}, &body->_u.persist);
    default:
        return within(&(struct check){"the order's", error}, "kind", body->_d, 0, ddsweep_ORDER_PERSIST);
    }
}

static bool check_offer(const struct check *check, const ddsweep_Offer *offer)
{
    ddsweep_Flow flow = offer->flow;
    if (flow.warmup == WARMUP_AUTOMATIC)
        flow.warmup = 0;
    return check_flow(check, &flow, offer->streams) &&
           (!offer->interval_ns || WITHIN(offer, interval_ns, 10 * MILLISECOND, LONGEST_NS));
}

static bool check_histogram(const struct check *check, const char *name, const char *text)
{
    if (!text || !text[0])
        return true;
    struct histogram *histogram = allocate_scratch(sizeof *histogram);
    bool sound = histogram_import(text, histogram) && histogram->count <= LARGEST_COUNT;
    free(histogram);
    return sound || fail(check->error, "%s %s is not a sound histogram", check->subject, name);
}

#define COUNT(message, field) AT_MOST(message, field, LARGEST_COUNT)
#define DURATION(message, field) AT_MOST(message, field, INT64_MAX)
#define HISTOGRAM(message, field) check_histogram(check, #field, (message)->field)

static bool check_tally(const struct check *check, const ddsweep_Tally *tally)
{
    return COUNT(tally, received) && COUNT(tally, duplicates) && COUNT(tally, reordered) && COUNT(tally, late) &&
           COUNT(tally, warmup_received) && COUNT(tally, echoed) && COUNT(tally, voluntary_switches) &&
           COUNT(tally, involuntary_switches) && COUNT(tally, steal_ns) && COUNT(tally, missing) &&
           COUNT(tally, sent) && COUNT(tally, warmup_sent) && COUNT(tally, would_block) &&
           COUNT(tally, longest_burst) && COUNT(tally, deepest_flight) && COUNT(tally, reflections) &&
           COUNT(tally, resident_bytes) && AT_MOST(tally, receive_span_ns, INT64_MAX / 2) &&
           AT_MOST(tally, send_span_ns, INT64_MAX / 2) && DURATION(tally, backlog_growth_ns) &&
           AT_MOST(tally, evidence.verdict, ddsweep_PATH_CONTRADICTED) &&
           ((tally->cpu_percent >= 0 && tally->cpu_percent < 0x1p63) ||
            fail(check->error, "the tally's cpu_percent is %g", tally->cpu_percent)) &&
           HISTOGRAM(tally, one_way) && HISTOGRAM(tally, one_way_service) && HISTOGRAM(tally, echo) &&
           HISTOGRAM(tally, echo_service) && HISTOGRAM(tally, send_call);
}

static bool check_recovery(const struct check *check, const ddsweep_Recovery *recovery)
{
    return COUNT(recovery, resumed_after) && COUNT(recovery, recovered) && COUNT(recovery, unavailable) &&
           DURATION(recovery, duration_ns);
}

static bool check_report(const struct check *check, const ddsweep_Report *report)
{
    const ddsweep_ReportBody *body = &report->body;
    if (!WITHIN(report, sender, 1, UINT64_MAX))
        return false;
    switch (body->_d) {
    case ddsweep_REPORT_JOIN:
        return check_offer(&(struct check){"the offer's", check->error}, &body->_u.join.offer);
    case ddsweep_REPORT_TALLY:
        return check_tally(&(struct check){"the tally's", check->error}, &body->_u.tally);
    case ddsweep_REPORT_RECOVERY:
        return check_recovery(&(struct check){"the recovery's", check->error}, &body->_u.recovery);
    default:
        return within(check, "kind", body->_d, 0, ddsweep_REPORT_RECOVERY);
    }
}

static bool fail_senseless(const char *what, const struct error *cause, struct error *error)
{
    return fail(error,
                "%s makes no sense: %s\n  use the same version at both ends; another program must follow "
                "docs/protocol.md",
                what, cause->text);
}

bool control_check_order(const ddsweep_Order *order, struct error *error)
{
    struct error cause = {0};
    return check_order(&order->body, &cause) || fail_senseless("an order", &cause, error);
}

bool control_check_report(const ddsweep_Report *report, struct error *error)
{
    struct error cause = {0};
    return check_report(&(struct check){"the report's", &cause}, report) || fail_senseless("a report", &cause, error);
}
