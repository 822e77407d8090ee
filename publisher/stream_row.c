#include "publisher/stream_row.h"

#include "base/clock.h"
#include "publisher/record.h"
#include "results/distribution.h"
#include "stream/end.h"

#include <math.h>

static bool is_reflected(const ddsweep_Step *step, bool forward)
{
    return forward ? step->echoer_reflects : step->publisher_reflects;
}

const char *direction_method(const ddsweep_Step *step, bool forward)
{
    return is_reflected(step, forward) ? "round trip" : step->shared_clock ? "measured" : "derived";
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

const ddsweep_Tally *stream_slowest_tally(const struct session *session)
{
    const ddsweep_Tally *slowest = NULL;
    for (uint32_t cookie = session->spec.plan.first_cookie; cookie <= session->spec.plan.last_cookie; cookie++) {
        const ddsweep_Tally *tally = session_tally(session, cookie);
        if (tally && (!slowest || tally->received < slowest->received ||
                      (tally->received == slowest->received && tally->receive_span_ns > slowest->receive_span_ns)))
            slowest = tally;
    }
    return slowest;
}

/* No rate is worked out over less time than the sender took or its schedule allowed, so none can flatter. */
static void put_rates(json_t *row, const ddsweep_Flow *flow, uint64_t offered, const ddsweep_Tally *sender,
                      const ddsweep_Tally *receiver)
{
    double scheduled_s = offered ? (double)sender->sent / (double)offered : 0;
    double sending_s = fmax(fmax((double)sender->send_span_ns / 1e9, scheduled_s), 1e-9);
    double achieved = (double)receiver->received / fmax((double)receiver->receive_span_ns / 1e9, sending_s);
    put(row, "offered_rate", offered ? json_integer((json_int_t)offered) : json_null());
    put(row, "send_rate", json_real((double)sender->sent / sending_s));
    put(row, "achieved_rate", json_real(achieved));
    put(row, "megabits_per_second", json_real(achieved * flow->size * 8 / 1e6));
    put_count(row, "duration_ns", (uint64_t)(sending_s * 1e9));
}

static void put_counts(json_t *row, const ddsweep_Tally *sender, const ddsweep_Tally *receiver)
{
    put_count(row, "sent", sender->sent);
    put_count(row, "received", receiver->received);
    put_count(row, "lost", sender->sent - receiver->received);
    put_count(row, "duplicates", receiver->duplicates);
    put_count(row, "reordered", receiver->reordered);
    put_count(row, "late", receiver->late);
    put_count(row, "warmup_sent", sender->warmup_sent);
    put_count(row, "warmup_received", receiver->warmup_received);
    put_count(row, "would_block", sender->would_block);
    put_count(row, "longest_burst", sender->longest_burst);
    put(row, "deepest_flight", sender->deepest_flight ? json_integer((json_int_t)sender->deepest_flight) : json_null());
    put_count(row, "backlog_growth_ns", receiver->backlog_growth_ns);
}

json_t *stream_row(const struct session *session, const ddsweep_Step *step, bool forward, const ddsweep_Tally *own,
                   const struct direction *direction)
{
    const ddsweep_Link *link = &session->spec.plan;
    const ddsweep_Flow *flow = forward ? &step->forward : &step->backward;
    const ddsweep_Tally *peer = session->spec.peer_count ? stream_slowest_tally(session) : own;
    const ddsweep_Tally *sender = forward ? own : peer, *receiver = forward ? peer : own;
    if (!peer || receiver->received > sender->sent)
        return NULL;
    json_t *row = json_object();
    put_count(row, "size_bytes", flow->size);
    put_text(row, "reliability", reliability_names[link->reliable ? RELIABLE : BEST_EFFORT]);
    put_count(row, "subscriber_count", session->spec.peer_count);
    put_text(row, "direction", forward ? "to subscribers" : "to publisher");
    put_rates(row, flow, flow->rate * link->connections, sender, receiver);
    put_counts(row, sender, receiver);
    if (is_reflected(step, forward))
        put_count(row, "reflected", sender->reflections);
    put_text(row, "latency_method", direction_method(step, forward));
    put(row, "latency_ns", distribution_of(&direction->latency));
    put(row, "service_ns", distribution_of(flow->rate ? &direction->service : &direction->latency));
    put(row, "send_call_ns", distribution_of(&direction->send_call));
    if (forward)
        record_tallies(row, session, sender->sent);
    return row;
}
