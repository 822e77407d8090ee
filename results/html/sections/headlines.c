#include "results/html/sections/headlines.h"

static const char *bracketed(struct pool *pool, const struct reading *reading, unsigned facets)
{
    const char *text = describe(pool, reading, facets);
    return text[0] ? say(pool, " (%s)", text) : "";
}

bool has_median(const struct reading *reading)
{
    return is_step(reading) && is_complete(reading) && !isnan(figure(reading->latency, "p50"));
}

const char *sweep_text(struct pool *pool, struct selection series)
{
    const struct reading *small = least(series, FACET_SIZE), *large = greatest(series, FACET_SIZE);
    const char *medians =
        say(pool, "%s at %s", percentile_text(pool, small->latency, "p50"), size_text(pool, small->at[FACET_SIZE]));
    const char *tails = percentile_text(pool, small->latency, "p99");
    if (large != small) {
        medians = say(pool, "%s and %s at %s", medians, percentile_text(pool, large->latency, "p50"),
                      size_text(pool, large->at[FACET_SIZE]));
        tails = say(pool, "%s and %s", tails, percentile_text(pool, large->latency, "p99"));
    }
    return say(pool, "The median %s%s is %s; the 99th percentile is %s.", small->measure,
               bracketed(pool, small, BY_FACETS & ~BY(FACET_SIZE)), medians, tails);
}

const char *one_way_text(struct pool *pool, const struct reading *reading, unsigned differences)
{
    const char *cookie, *text = "", *trip = get(reading->row, "service_ns") ? "service time" : "round trip";
    json_t *measured = get(reading->row, "measured_one_way_ns"), *distribution;
    double slowest = NAN, derived = figure(get(reading->row, "one_way_ns"), "p50");
    json_object_foreach(measured, cookie, distribution)
        slowest = fmax(slowest, figure(distribution, "p50"));
    if (!isnan(slowest))
        text = say(pool, "%s as measured on a shared clock%s%s", time_text(pool, slowest),
                   get(reading->row, "service_ns") ? " from the due time" : "",
                   json_object_size(measured) > 1 ? " at the slowest subscriber" : "");
    if (!isnan(derived))
        text = join(pool, text, ", and ",
                    get(reading->row, "return_leg_ns")
                        ? say(pool, "%s as derived from the %s less a return leg", time_text(pool, derived), trip)
                        : say(pool, "%s as derived by halving the %s", time_text(pool, derived), trip));
    if (!text[0])
        return "";
    return say(pool, "The median one-way time%s is %s.", bracketed(pool, reading, differences | BY(FACET_SIZE)), text);
}

static const char *latency_clause(struct pool *pool, const struct reading *reading)
{
    if (isnan(figure(reading->latency, "p50")))
        return "";
    return say(pool, ", with a median %s of %s and a 99th percentile of %s", reading->measure,
               percentile_text(pool, reading->latency, "p50"), percentile_text(pool, reading->latency, "p99"));
}

static bool is_sustained(const struct reading *reading)
{
    return json_is_true(get(reading->row, "sustained")) && reading->at[FACET_RATE] > 0;
}

const char *ladder_text(struct pool *pool, struct selection series)
{
    struct selection good = keep(pool, series, is_sustained), bad = keep(pool, series, is_overloaded);
    const char *text = "", *noun = source_noun(series.items[0]->source);
    const char *where = bracketed(pool, series.items[0], BY_FACETS & ~BY(FACET_RATE));
    if (good.count) {
        const struct reading *top = greatest(good, FACET_RATE);
        text = say(pool, "%s a second%s were sustained%s.", count_text(pool, top->at[FACET_RATE], noun), where,
                   latency_clause(pool, top));
    }
    if (bad.count) {
        const struct reading *first = least(bad, FACET_RATE);
        text = join(
            pool, text, " ",
            say(pool, "%s a second%s were not sustained (%s)%s.", count_text(pool, first->at[FACET_RATE], noun),
                good.count ? "" : where, get_text(first->row, "reason"),
                bad.count > 1 ? say(pool, ", nor %s", count_text(pool, (double)bad.count - 1, "higher rate")) : ""));
    }
    return text;
}

/* A rate can be sustained behind a long queue, so its latency belongs with it. */
static const char *confirmation_clause(struct pool *pool, const struct reading *search, struct selection rows)
{
    for (size_t i = 0; i < rows.count; i++) {
        const struct reading *row = rows.items[i];
        if (is_trial(row) && is_outcome(row) && row->at[FACET_RATE] == search->capacity &&
            text_is(row->facets[FACET_SIZE], search->facets[FACET_SIZE]) &&
            text_is(row->facets[FACET_RELIABILITY], search->facets[FACET_RELIABILITY]))
            return latency_clause(pool, row);
    }
    return "";
}

const char *capacity_text(struct pool *pool, const struct reading *reading, struct selection rows)
{
    const char *where = bracketed(pool, reading, BY_FACETS), *more = confirmation_clause(pool, reading, rows);
    if (!is_complete(reading))
        return "";
    if (isnan(reading->capacity))
        return say(pool, "No %s%s was confirmed.", reading->measure, where);
    struct range range = repetition_range(reading->row, NULL, "max_sustained_rate");
    if (!isnan(range.low))
        more = say(pool, ": the median of %zu searches, which found %s to %s",
                   json_array_size(get(reading->row, "repetitions")), number_text(pool, range.low, 0),
                   number_text(pool, range.high, 0));
    return say(pool, "The %s%s is %s a second%s.", reading->measure, where,
               count_text(pool, reading->capacity, source_noun(reading->source)), more);
}
