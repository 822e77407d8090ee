#include "publisher/throughput/verdict.h"

#include "base/number.h"
#include "results/model/figure.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

/* A stream's start and end blur its figures. So a rate may fall short by this share, and the backlog may grow by this
 * share of the duration. */
#define TOLERANCE 0.01

void verdict_put_backlog(json_t *row, uint64_t idle_ns, uint64_t seen_ns)
{
    const json_t *slowest = row_worst_measured(row, FIELD_P50);
    struct optional median_ns = get_optional(slowest ? slowest : get(row, FIELD_LATENCY_NS), FIELD_P50);
    double backlog_ns = (double)seen_ns;
    if (median_ns.known)
        backlog_ns = fmax(backlog_ns, median_ns.value - (double)idle_ns);
    put_count(row, FIELD_BACKLOG_NS, (uint64_t)backlog_ns);
}

struct stream_figures verdict_read(const json_t *row)
{
    const json_t *latency = get(row, FIELD_LATENCY_NS);
    return (struct stream_figures){
        .complete = !json_is_false(get(row, FIELD_COMPLETE)),
        .offered_rate = get_optional(row, FIELD_OFFERED_RATE),
        .send_rate = get_optional(row, FIELD_SEND_RATE),
        .achieved_rate = get_optional(row, FIELD_ACHIEVED_RATE),
        .duration_ns = get_optional(row, FIELD_DURATION_NS),
        .received = get_optional(row, FIELD_RECEIVED),
        .lost = get_optional(row, FIELD_LOST),
        .backlog_ns = get_optional(row, FIELD_BACKLOG_NS),
        .backlog_growth_ns = get_optional(row, FIELD_BACKLOG_GROWTH_NS),
        .timed = get_optional(latency, FIELD_COUNT),
        .p99_ns = get_optional(latency, FIELD_P99),
        .mean_ns = get_optional(latency, FIELD_MEAN),
        .reflected = get_optional(row, FIELD_REFLECTED),
        .stable_rate = get_optional(row, FIELD_STABLE_RATE),
        .out_of_flight = get_optional(row, FIELD_OUT_OF_FLIGHT),
    };
}

/* Returns false, as each check below does when it fails. */
PRINTF_LIKE(2) static bool reject(struct verdict *verdict, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(verdict->reason, sizeof verdict->reason, format, arguments);
    va_end(arguments);
    return false;
}

static bool require(struct optional figure, const struct result_field *field, struct verdict *verdict)
{
    return figure.known || reject(verdict, "%s was not measured", field->key);
}

static bool is_paced(const struct stream_figures *figures)
{
    return figures->offered_rate.known && figures->offered_rate.value > 0;
}

static bool keeps_up(const struct stream_figures *figures, struct optional rate)
{
    return rate.known && rate.value >= figures->offered_rate.value * (1 - TOLERANCE);
}

static bool check_rate(const struct stream_figures *figures, struct optional rate, const char *who,
                       struct verdict *verdict)
{
    return keeps_up(figures, rate) ||
           reject(verdict, "not reached: the %s managed %.1f %%", who, 100 * rate.value / figures->offered_rate.value);
}

static bool check_reflections(const struct stream_figures *figures, struct verdict *verdict)
{
    if (!figures->reflected.known)
        return true;
    if (!require(figures->received, FIELD_RECEIVED, verdict))
        return false;
    double lost = figures->received.value - figures->reflected.value;
    return lost <= 0 || reject(verdict, "%.0f reflections lost", lost);
}

/* In the order of the path, so that the reason names the first thing that fell behind. */
static bool check_delivery(const struct stream_figures *figures, struct verdict *verdict)
{
    if (!require(figures->send_rate, FIELD_SEND_RATE, verdict) ||
        !require(figures->achieved_rate, FIELD_ACHIEVED_RATE, verdict) || !require(figures->lost, FIELD_LOST, verdict))
        return false;
    if (figures->out_of_flight.known && figures->out_of_flight.value > 0)
        return reject(verdict, "the flight ran out");
    if (!check_rate(figures, figures->send_rate, "sender", verdict))
        return false;
    if (figures->lost.value > 0)
        return reject(verdict, "%s%.0f lost",
                      keeps_up(figures, figures->achieved_rate) ? "" : "not reached: ", figures->lost.value);
    if (figures->stable_rate.known && !check_rate(figures, figures->stable_rate, "stores", verdict))
        return false;
    return check_rate(figures, figures->achieved_rate, "receiver", verdict);
}

static bool check_backlog(const struct stream_figures *figures, struct verdict *verdict)
{
    if (!require(figures->duration_ns, FIELD_DURATION_NS, verdict) ||
        !require(figures->backlog_growth_ns, FIELD_BACKLOG_GROWTH_NS, verdict) ||
        !require(figures->backlog_ns, FIELD_BACKLOG_NS, verdict))
        return false;
    double growth_ns = figures->backlog_growth_ns.value, backlog_ns = figures->backlog_ns.value;
    if (growth_ns > TOLERANCE * figures->duration_ns.value)
        return reject(verdict, "the backlog grew by %s", duration_label((uint64_t)growth_ns).text);
    if (backlog_ns > MOST_BACKLOG_NS)
        return reject(verdict, "a backlog of %s did not drain", duration_label((uint64_t)backlog_ns).text);
    return true;
}

/* With timed messages, an unknown figure is a derived one that was not positive, which is below any bound. */
static bool check_bound(struct optional found_ns, const struct result_field *field, uint64_t bound_ns,
                        struct verdict *verdict)
{
    if (!bound_ns || !found_ns.known || found_ns.value <= (double)bound_ns)
        return true;
    return reject(verdict, "%s of %s is over %s", field->key, duration_label((uint64_t)found_ns.value).text,
                  duration_label(bound_ns).text);
}

static bool check_latency(const struct stream_figures *figures, const struct bounds *bounds, struct verdict *verdict)
{
    bool is_bounded = bounds->max_p99_ns || bounds->max_mean_ns;
    if (!require(figures->timed, FIELD_LATENCY_NS, verdict))
        return false;
    if (figures->timed.value < (double)bounds->min_timed || (is_bounded && figures->timed.value == 0))
        return reject(verdict, "only %.0f messages were timed", figures->timed.value);
    return check_bound(figures->p99_ns, FIELD_P99, bounds->max_p99_ns, verdict) &&
           check_bound(figures->mean_ns, FIELD_MEAN, bounds->max_mean_ns, verdict);
}

static bool check_stream(const struct stream_figures *figures, const struct bounds *bounds, struct verdict *verdict)
{
    if (!figures->complete)
        return reject(verdict, "incomplete");
    if (!check_reflections(figures, verdict))
        return false;
    if (!is_paced(figures))
        return reject(verdict, "flat out");
    return check_delivery(figures, verdict) && check_backlog(figures, verdict) &&
           check_latency(figures, bounds, verdict);
}

struct verdict verdict_of(const struct stream_figures *figures, const struct bounds *bounds)
{
    struct verdict verdict = {RATE_NOT_OFFERED, .reason = "sustained"};
    if (is_paced(figures)) {
        bool reached = keeps_up(figures, figures->send_rate) && keeps_up(figures, figures->achieved_rate);
        verdict.rate = reached ? RATE_REACHED : RATE_NOT_REACHED;
    }
    verdict.sustained = check_stream(figures, bounds, &verdict);
    return verdict;
}

bool verdict_judge(json_t *row, const struct bounds *bounds)
{
    struct stream_figures figures = verdict_read(row);
    struct verdict verdict = verdict_of(&figures, bounds);
    put(row, FIELD_REACHED,
        verdict.rate == RATE_NOT_OFFERED ? json_null() : json_boolean(verdict.rate == RATE_REACHED));
    put(row, FIELD_SUSTAINED, json_boolean(verdict.sustained));
    put_text(row, FIELD_REASON, verdict.reason);
    return verdict.sustained;
}
