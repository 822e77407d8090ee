#include "publisher/latency/latency_row.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/host.h"
#include "publisher/session/accounts.h"
#include "publisher/session/deadline.h"
#include "publisher/session/record.h"
#include "results/model/baseline.h"
#include "results/stats/distribution.h"
#include "results/stats/histogram_codec.h"

#include <sys/param.h>

static json_t *name_row(const struct session *session, size_t size)
{
    const struct link_config *link = &session->spec.config;
    json_t *row = json_object();
    put_count(row, FIELD_SIZE_BYTES, size);
    put_text(row, FIELD_RELIABILITY, reliability_names[link->reliable ? RELIABLE : BEST_EFFORT]);
    put_count(row, FIELD_SUBSCRIBER_COUNT, session->spec.peer_count);
    put_count(row, FIELD_ECHOER_COOKIE, link->echoer);
    return row;
}

static void merge(char **merged, const char *exported)
{
    struct histogram *both = allocate_scratch(2 * sizeof *both);
    if (exported && histogram_import(exported, &both[0]) && (!*merged || histogram_import(*merged, &both[1]))) {
        histogram_add(&both[0], &both[1]);
        free(*merged);
        *merged = histogram_export(&both[0]);
    }
    free(both);
}

static void add_deadline(json_t *row, const struct session *session, const struct ping_step *step,
                         const struct step_outcome *outcome)
{
    struct deadline_counts counts = {0};
    uint64_t sent = outcome->sent;
    deadline_counts_add(&counts, &outcome->deadline, true);
    deadline_record(row, step->deadline_ns, sent, deadline_misses(counts, sent, sent),
                    deadline_worst_subscriber(session, sent, sent));
    timeline_put_misses(&outcome->timeline, sent, get(row, FIELD_INTERVALS));
}

void latency_row_add(struct latency_row *row, const struct session *session, const struct ping_step *step,
                     const struct step_outcome *outcome)
{
    if (!row->counts) {
        row->counts = name_row(session, step->size);
        put(row->counts, FIELD_INTERVALS, timeline_describe(&outcome->timeline));
    } else {
        remove_field(row->counts, FIELD_INTERVALS); /* other steps ran in between, so there is no one timeline */
    }
    add_count(row->counts, FIELD_SENT, outcome->sent);
    add_count(row->counts, FIELD_RECEIVED, outcome->timed.received);
    add_count(row->counts, FIELD_LOST, outcome->sent - MIN(outcome->sent, outcome->timed.received));
    add_count(row->counts, FIELD_DUPLICATES, outcome->timed.duplicates);
    add_count(row->counts, FIELD_LATE, outcome->late + outcome->timed.expired);
    add_count(row->counts, FIELD_REORDERED, outcome->timed.reordered);
    if (!step->pacer.rate_hz)
        add_count(row->counts, FIELD_OVERLAPPED, outcome->overlapped);
    add_count(row->counts, FIELD_WOULD_BLOCK, outcome->would_block);
    add_count(row->counts, FIELD_WARMUP_SENT, outcome->warmup_sent);
    add_count(row->counts, FIELD_WARMUP_RECEIVED, outcome->warmup.received);
    if (step->pacer.rate_hz)
        put(row->counts, FIELD_RATE, json_rate(rate_in_hertz(step->pacer.rate_hz)));
    histogram_add(&row->round_trip, &outcome->round_trip);
    histogram_add(&row->service, &outcome->service);
    record_tallies(row->counts, session, outcome->sent);
    if (step->deadline_ns)
        add_deadline(row->counts, session, step, outcome);
    processes_record(row->counts, &row->processes, session, cpu_use_over(outcome->cpu, outcome->sent));
    for (uint32_t cookie = session->spec.config.first_cookie; cookie <= session->spec.config.last_cookie; cookie++) {
        const ddsweep_Tally *tally = session_tally(session, cookie);
        if (tally && session->roster.members[cookie].shares_clock) {
            merge(&row->one_way[cookie], tally->one_way);
            merge(&row->one_way_service[cookie], tally->one_way_service);
        }
    }
}

static void put_by_cookie(json_t *row, const struct result_field *field, char **exported)
{
    struct histogram *histogram = allocate_scratch(sizeof *histogram);
    for (uint32_t cookie = 1; cookie <= MAX_SUBSCRIBERS; cookie++) {
        if (exported[cookie] && histogram_import(exported[cookie], histogram)) {
            if (!get(row, field))
                put(row, field, json_object());
            json_object_set_new(get(row, field), number_label(cookie, UNIT_PLAIN).text, distribution_of(histogram));
        }
        free(exported[cookie]);
    }
    free(histogram);
}

json_t *latency_row_finish(struct latency_row *row, const json_t *baseline, bool complete)
{
    json_t *finished = row->counts;
    if (!finished)
        return NULL;
    const struct histogram *service = get(finished, FIELD_RATE) ? &row->service : &row->round_trip;
    double return_leg_ns = baseline_median_ns(baseline) / 2;
    put(finished, FIELD_COMPLETE, json_boolean(complete));
    put(finished, FIELD_ROUND_TRIP_NS, distribution_of(&row->round_trip));
    if (get(finished, FIELD_RATE))
        put(finished, FIELD_SERVICE_NS, distribution_of(service));
    put(finished, FIELD_ONE_WAY_NS,
        baseline ? distribution_less(service, return_leg_ns) : distribution_halved(service));
    if (baseline)
        put(finished, FIELD_RETURN_LEG_NS, json_real(return_leg_ns));
    put_by_cookie(finished, FIELD_MEASURED_ONE_WAY_NS, row->one_way);
    put_by_cookie(finished, FIELD_MEASURED_ONE_WAY_SERVICE_NS, row->one_way_service);
    memset(row, 0, sizeof *row);
    return finished;
}

bool latency_row_check(const struct session *session, const struct ping_step *step, const struct step_outcome *outcome,
                       struct error *error)
{
    if (outcome->round_trip.count == 0) {
        fail(error, "every sample of %s was lost", size_label(step->size).text);
        session_hint_blocked_path(session, step->size, error);
        return false;
    }
    if (!accounts_check_excess("the publisher", outcome->timed.received, outcome->sent, error) ||
        !accounts_check_tallies(session, outcome->sent, error) ||
        !accounts_check_arrivals(session, step->size, outcome->sent, error))
        return false;
    if (outcome->overlapped)
        notes_add(session->spec.warnings,
                  "give --reliable to keep one ping in flight, because timed pings overlapped: some were sent "
                  "while one that had been given up for lost was still on its way, and their round trips may "
                  "include waiting behind it");
    uint64_t tick_ns = clock_resolution_ns();
    if (outcome->round_trip.min == 0 || 10 * tick_ns > histogram_percentile(&outcome->round_trip, 500000))
        notes_add(session->spec.warnings,
                  "choose a finer clock in /sys/devices/system/clocksource/clocksource0, because the clock "
                  "(source: %s) is too coarse to time these round trips: one tick is over a tenth of the median",
                  host_clock_source().text);
    return true;
}
