#include "publisher/throughput/verdict.h"

#include "base/number.h"
#include "results/model/figure.h"

#include <inttypes.h>
#include <math.h>

/* The share of the offered rate, and of the trial's length, that is put down to the edges of the measurement. */
#define TOLERANCE 0.01

static bool within(const json_t *row, const char *figure, uint64_t bound_ns, char *reason, size_t capacity)
{
    double found_ns = get_number(get(row, "latency_ns"), figure);
    if (!bound_ns || found_ns <= (double)bound_ns)
        return true;
    text_format(reason, capacity, "%s of %s is over %s", figure, duration_label((uint64_t)found_ns).text,
                duration_label(bound_ns).text);
    return false;
}

void verdict_put_backlog(json_t *row, uint64_t idle_ns, uint64_t seen_ns)
{
    const json_t *slowest = row_worst_measured(row, "p50");
    double median_ns = get_number(slowest ? slowest : get(row, "latency_ns"), "p50");
    put_count(row, "backlog_ns", (uint64_t)fmax(median_ns - (double)idle_ns, (double)seen_ns));
}

bool verdict_judge(json_t *row, const struct bounds *bounds)
{
    double offered = get_number(row, "offered_rate"), least = offered * (1 - TOLERANCE);
    double achieved = get_number(row, "achieved_rate"), sent = get_number(row, "send_rate");
    uint64_t timed = get_count(get(row, "latency_ns"), "count"), growth_ns = get_count(row, "backlog_growth_ns");
    bool sustained = false;
    char reason[128] = "";
    if (json_is_false(get(row, "complete")))
        TEXT_COPY(reason, "incomplete");
    else if (get(row, "reflected") && get_count(row, "reflected") < get_count(row, "received"))
        TEXT_FORMAT(reason, "%" PRIu64 " reflections lost", get_count(row, "received") - get_count(row, "reflected"));
    else if (offered == 0)
        TEXT_COPY(reason, "flat out");
    else if (get_count(row, "out_of_flight") > 0)
        TEXT_COPY(reason, "the flight ran out");
    else if (sent < least)
        TEXT_FORMAT(reason, "not reached: the sender managed %.1f %%", 100 * sent / offered);
    else if (get_count(row, "lost") > 0)
        TEXT_FORMAT(reason, "%s%" PRIu64 " lost", achieved < least ? "not reached: " : "", get_count(row, "lost"));
    else if (get(row, "stable_rate") && get_number(row, "stable_rate") < least)
        TEXT_FORMAT(reason, "not reached: the stores managed %.1f %%", 100 * get_number(row, "stable_rate") / offered);
    else if (achieved < least)
        TEXT_FORMAT(reason, "not reached: the receiver managed %.1f %%", 100 * achieved / offered);
    else if ((double)growth_ns > TOLERANCE * get_number(row, "duration_ns"))
        TEXT_FORMAT(reason, "the backlog grew by %s", duration_label(growth_ns).text);
    else if (get_count(row, "backlog_ns") > MOST_BACKLOG_NS)
        TEXT_FORMAT(reason, "a backlog of %s did not drain", duration_label(get_count(row, "backlog_ns")).text);
    else if (timed < bounds->min_timed)
        TEXT_FORMAT(reason, "only %" PRIu64 " messages were timed", timed);
    else
        sustained = within(row, "p99", bounds->max_p99_ns, reason, sizeof reason) &&
                    within(row, "mean", bounds->max_mean_ns, reason, sizeof reason);
    put(row, "reached", offered == 0 ? json_null() : json_boolean(sent >= least && achieved >= least));
    put(row, "sustained", json_boolean(sustained));
    put_text(row, "reason", sustained ? "sustained" : reason);
    return sustained;
}
