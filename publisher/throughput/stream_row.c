#include "publisher/throughput/stream_row.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/clock.h"
#include "publisher/session/accounts.h"
#include "publisher/session/record.h"
#include "results/stats/distribution.h"
#include "stream/end.h"

#include <inttypes.h>
#include <math.h>
#include <sys/param.h>

static bool is_reflected(const ddsweep_Step *step, bool forward)
{
    return forward ? step->echoer_reflects : step->publisher_reflects;
}

const char *direction_method(const ddsweep_Step *step, bool forward)
{
    if (is_reflected(step, forward))
        return "round trip";
    return step->shared_clock ? "measured" : "derived";
}

void direction_add(struct direction *direction, const ddsweep_Step *step, bool forward, const ddsweep_Tally *sender,
                   const ddsweep_Tally *receiver, struct histogram *latency)
{
    bool from_echoes = is_reflected(step, forward) || !step->shared_clock;
    const ddsweep_Tally *timer = from_echoes ? sender : receiver;
    if (sender)
        tally_add_times(&direction->send_call, sender->send_call);
    if (!timer)
        return;
    tally_add_times(&direction->latency, from_echoes ? timer->echo : timer->one_way);
    tally_add_times(&direction->service, from_echoes ? timer->echo_service : timer->one_way_service);
    if (latency)
        tally_add_times(latency, from_echoes ? timer->echo : timer->one_way);
}

void direction_add_own(struct direction *direction, uint32_t cookie, const ddsweep_Tally *receiver)
{
    if (!direction->by_cookie[cookie])
        direction->by_cookie[cookie] = allocate_scratch(sizeof(struct histogram));
    if (receiver)
        tally_add_times(direction->by_cookie[cookie], receiver->one_way);
}

void direction_clear(struct direction *direction)
{
    for (uint32_t cookie = 1; cookie <= MAX_SUBSCRIBERS; cookie++)
        free(direction->by_cookie[cookie]);
    memset(direction, 0, sizeof *direction);
}

const ddsweep_Tally *stream_slowest_tally(const struct session *session)
{
    const ddsweep_Tally *slowest = NULL;
    for (uint32_t cookie = session->spec.config.first_cookie; cookie <= session->spec.config.last_cookie; cookie++) {
        const ddsweep_Tally *tally = session_tally(session, cookie);
        if (tally && (!slowest || tally->received < slowest->received ||
                      (tally->received == slowest->received && tally->receive_span_ns > slowest->receive_span_ns)))
            slowest = tally;
    }
    return slowest;
}

/* Every rate is over at least the sender's actual time and its scheduled time, so that none is overstated. */
static void put_rates(json_t *row, const ddsweep_Flow *flow, double offered, const ddsweep_Tally *sender,
                      const ddsweep_Tally *receiver)
{
    double scheduled_s = offered > 0 ? (double)sender->sent / offered : 0;
    double sending_s = fmax(fmax((double)sender->send_span_ns / 1e9, scheduled_s), 1e-9);
    double achieved = (double)receiver->received / fmax((double)receiver->receive_span_ns / 1e9, sending_s);
    put(row, FIELD_OFFERED_RATE, offered > 0 ? json_rate(offered) : json_null());
    put(row, FIELD_SEND_RATE, json_real((double)sender->sent / sending_s));
    put(row, FIELD_ACHIEVED_RATE, json_real(achieved));
    put(row, FIELD_MEGABITS_PER_SECOND, json_real(achieved * flow->size * 8 / 1e6));
    put_count(row, FIELD_DURATION_NS, (uint64_t)(sending_s * 1e9));
}

static void put_counts(json_t *row, const ddsweep_Tally *sender, const ddsweep_Tally *receiver)
{
    put_count(row, FIELD_SENT, sender->sent);
    put_count(row, FIELD_RECEIVED, receiver->received);
    put_count(row, FIELD_LOST, sender->sent - MIN(sender->sent, receiver->received));
    put_count(row, FIELD_DUPLICATES, receiver->duplicates);
    put_count(row, FIELD_REORDERED, receiver->reordered);
    put_count(row, FIELD_LATE, receiver->late);
    put_count(row, FIELD_WARMUP_SENT, sender->warmup_sent);
    put_count(row, FIELD_WARMUP_RECEIVED, receiver->warmup_received);
    put_count(row, FIELD_WOULD_BLOCK, sender->would_block);
    put_count(row, FIELD_LONGEST_BURST, sender->longest_burst);
    put(row, FIELD_DEEPEST_FLIGHT,
        sender->deepest_flight ? json_integer((json_int_t)sender->deepest_flight) : json_null());
    put_count(row, FIELD_BACKLOG_GROWTH_NS, receiver->backlog_growth_ns);
}

static void put_times(json_t *row, const ddsweep_Flow *flow, const struct direction *direction)
{
    double return_leg_ns = (double)direction->return_leg_ns;
    put(row, FIELD_LATENCY_NS, distribution_less(&direction->latency, return_leg_ns));
    put(row, FIELD_SERVICE_NS,
        distribution_less(flow->rate ? &direction->service : &direction->latency, return_leg_ns));
    if (direction->return_leg_ns)
        put(row, FIELD_RETURN_LEG_NS, json_real(return_leg_ns));
    for (uint32_t cookie = 1; cookie <= MAX_SUBSCRIBERS; cookie++) {
        if (!direction->by_cookie[cookie])
            continue;
        if (!get(row, FIELD_MEASURED_ONE_WAY_NS))
            put(row, FIELD_MEASURED_ONE_WAY_NS, json_object());
        json_object_set_new(get(row, FIELD_MEASURED_ONE_WAY_NS), number_label(cookie, UNIT_PLAIN).text,
                            distribution_of(direction->by_cookie[cookie]));
    }
    put(row, FIELD_SEND_CALL_NS, distribution_of(&direction->send_call));
}

json_t *stream_row(const struct session *session, const ddsweep_Step *step, bool forward, const ddsweep_Tally *own,
                   const struct direction *direction)
{
    const struct link_config *link = &session->spec.config;
    const ddsweep_Flow *flow = forward ? &step->forward : &step->backward;
    const ddsweep_Tally *peer = session->spec.peer_count ? stream_slowest_tally(session) : own;
    const ddsweep_Tally *sender = forward ? own : peer, *receiver = forward ? peer : own;
    if (!peer)
        return NULL;
    json_t *row = json_object();
    put_count(row, FIELD_SIZE_BYTES, flow->size);
    put_text(row, FIELD_RELIABILITY, reliability_names[link->reliable ? RELIABLE : BEST_EFFORT]);
    put_count(row, FIELD_SUBSCRIBER_COUNT, session->spec.peer_count);
    put_text(row, FIELD_DIRECTION, forward ? "to subscribers" : "to publisher");
    put_rates(row, flow, rate_in_hertz(flow->rate) * link->connections, sender, receiver);
    put_counts(row, sender, receiver);
    if (is_reflected(step, forward))
        put_count(row, FIELD_REFLECTED, sender->reflections);
    put_text(row, FIELD_LATENCY_METHOD, direction_method(step, forward));
    put_times(row, flow, direction);
    if (forward)
        record_tallies(row, session, sender->sent);
    return row;
}

static bool fail_unsent(const json_t *row, struct error *error)
{
    uint64_t sent = get_count(row, FIELD_WARMUP_SENT), received = get_count(row, FIELD_WARMUP_RECEIVED);
    fail(error, "the stream of %s measured nothing: its time ran out before a timed message could be sent",
         size_label(get_count(row, FIELD_SIZE_BYTES)).text);
    error_hint(error, "%" PRIu64 " of warm-up had been sent, and %" PRIu64 " of those arrived in the end", sent,
               received);
    error_hint(error, "the path was blocked, or is too slow for this rate: raise --run-time, or lower --warmup");
    return false;
}

/* Where most messages are lost, all those with a timestamp may be among them. The rates are still valid then, so that
 * is only a warning. */
static bool check_timed(const struct session *session, const json_t *row, struct error *error)
{
    if (get_count(get(row, FIELD_LATENCY_NS), FIELD_COUNT) > 0 ||
        get_count(get(row, FIELD_SEND_CALL_NS), FIELD_COUNT) == 0)
        return true;
    char text[160];
    TEXT_FORMAT(text, "no message of %s could be timed: none that carried a timestamp %s with it",
                size_label(get_count(row, FIELD_SIZE_BYTES)).text,
                text_is(get_text(row, FIELD_LATENCY_METHOD), "measured") ? "arrived" : "came back");
    if (get_count(row, FIELD_LOST) == 0)
        return fail(error, "%s\n  every message arrived, so check the way back, or raise --latency-msg-rate", text);
    notes_add(session->spec.warnings, "raise --latency-msg-rate, because %s", text);
    return true;
}

bool stream_row_check(const struct session *session, const json_t *row, struct error *error)
{
    uint64_t size = get_count(row, FIELD_SIZE_BYTES), sent = get_count(row, FIELD_SENT);
    if (sent == 0)
        return fail_unsent(row, error);
    if (text_is(get_text(row, FIELD_DIRECTION), "to subscribers") &&
        !accounts_check_arrivals(session, size, sent, error))
        return false;
    if (get_count(row, FIELD_RECEIVED) == 0)
        fail(error, "no message of %s arrived at the publisher, of %" PRIu64 " sent", size_label(size).text, sent);
    else if (get(row, FIELD_REFLECTED) && get_count(row, FIELD_REFLECTED) == 0)
        fail(error, "no reflection of %s came back, of %" PRIu64 " messages sent", size_label(size).text, sent);
    else
        return check_timed(session, row, error);
    session_hint_blocked_path(session, size, error);
    return false;
}
