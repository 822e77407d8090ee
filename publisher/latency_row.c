#include "publisher/latency_row.h"

#include "base/host.h"
#include "base/number.h"
#include "results/baseline.h"
#include "results/distribution.h"

json_t *latency_row(const struct session *session, const struct step_plan *step, const struct step_outcome *outcome,
                    bool complete)
{
    const ddsweep_Link *link = &session->spec.plan;
    json_t *row = json_object();
    put_count(row, "size_bytes", step->size);
    put_text(row, "reliability", reliability_names[link->reliable ? RELIABLE : BEST_EFFORT]);
    put_count(row, "subscriber_count", session->spec.peer_count);
    put_count(row, "echoer_cookie", link->echoer);
    put(row, "complete", json_boolean(complete));
    put_count(row, "sent", outcome->sent);
    put_count(row, "received", outcome->timed.received);
    put_count(row, "lost", outcome->sent - outcome->timed.received);
    put_count(row, "duplicates", outcome->timed.duplicates);
    put_count(row, "late", outcome->late + outcome->timed.expired);
    put_count(row, "reordered", outcome->timed.reordered);
    put_count(row, "warmup_sent", outcome->warmup_sent);
    put_count(row, "warmup_received", outcome->warmup.received);
    put(row, "round_trip_ns", distribution_of(&outcome->round_trip));
    return row;
}

void latency_row_derive(json_t *row, const struct step_outcome *outcome, const json_t *baseline)
{
    if (!baseline) {
        put(row, "one_way_ns", distribution_halved(&outcome->round_trip));
        return;
    }
    double return_leg_ns = baseline_median_ns(baseline) / 2;
    put(row, "one_way_ns", distribution_less(&outcome->round_trip, return_leg_ns));
    put(row, "return_leg_ns", json_real(return_leg_ns));
}

bool latency_row_check(const struct session *session, const struct step_plan *step, const struct step_outcome *outcome,
                       struct error *error)
{
    if (outcome->round_trip.count == 0) {
        fail(error, "every sample of %s was lost", size_label(step->size).text);
        session_hint_blocked_path(session, step->size, error);
        return false;
    }
    uint64_t tick_ns = clock_resolution_ns();
    if (outcome->round_trip.min == 0 || 10 * tick_ns > histogram_percentile(&outcome->round_trip, 500000))
        notes_add(session->spec.warnings,
                  "the clock (source: %s) is too coarse to time these round trips: one tick is over a tenth of the "
                  "median; choose a finer one in /sys/devices/system/clocksource/clocksource0",
                  host_clock_source().text);
    return true;
}
