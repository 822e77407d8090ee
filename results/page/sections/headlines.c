#include "results/page/sections/headlines.h"

static const char *bracketed(struct arena *arena, const struct reading *reading, unsigned facets)
{
    const char *text = describe(arena, reading, facets);
    return text[0] ? say(arena, " (%s)", text) : "";
}

bool has_median(const struct reading *reading)
{
    return is_step(reading) && is_complete(reading) && !isnan(figure(reading->latency, FIELD_P50));
}

const char *sweep_text(struct arena *arena, struct selection series)
{
    const struct reading *small = least(series, FACET_SIZE), *large = greatest(series, FACET_SIZE);
    const char *medians = say(arena, "%s at %s", percentile_text(arena, small->latency, FIELD_P50),
                              size_text(arena, small->at[FACET_SIZE]));
    const char *tails = percentile_text(arena, small->latency, FIELD_P99);
    if (large != small) {
        medians = say(arena, "%s and %s at %s", medians, percentile_text(arena, large->latency, FIELD_P50),
                      size_text(arena, large->at[FACET_SIZE]));
        tails = say(arena, "%s and %s", tails, percentile_text(arena, large->latency, FIELD_P99));
    }
    return say(arena, "The median %s%s is %s; the 99th percentile is %s.", small->measure,
               bracketed(arena, small, BY_FACETS & ~BY(FACET_SIZE)), medians, tails);
}

const char *one_way_text(struct arena *arena, const struct reading *reading, unsigned differences)
{
    const char *cookie, *text = "", *trip = get(reading->row, FIELD_SERVICE_NS) ? "service time" : "round trip";
    json_t *measured = get(reading->row, FIELD_MEASURED_ONE_WAY_NS), *distribution;
    double slowest = NAN, derived = figure(get(reading->row, FIELD_ONE_WAY_NS), FIELD_P50);
    json_object_foreach(measured, cookie, distribution)
        slowest = fmax(slowest, figure(distribution, FIELD_P50));
    if (!isnan(slowest))
        text = say(arena, "%s as measured on a shared clock%s%s", time_text(arena, slowest),
                   get(reading->row, FIELD_SERVICE_NS) ? " from the due time" : "",
                   json_object_size(measured) > 1 ? " at the slowest subscriber" : "");
    if (!isnan(derived))
        text = join(arena, text, ", and ",
                    get(reading->row, FIELD_RETURN_LEG_NS)
                        ? say(arena, "%s as derived from the %s less a return leg", time_text(arena, derived), trip)
                        : say(arena, "%s as derived by halving the %s", time_text(arena, derived), trip));
    if (!text[0])
        return "";
    return say(arena, "The median one-way time%s is %s.", bracketed(arena, reading, differences | BY(FACET_SIZE)),
               text);
}

static const char *latency_clause(struct arena *arena, const struct reading *reading)
{
    if (isnan(figure(reading->latency, FIELD_P50)))
        return "";
    return say(arena, ", with a median %s of %s and a 99th percentile of %s", reading->measure,
               percentile_text(arena, reading->latency, FIELD_P50),
               percentile_text(arena, reading->latency, FIELD_P99));
}

static bool is_sustained(const struct reading *reading)
{
    return json_is_true(get(reading->row, FIELD_SUSTAINED)) && reading->at[FACET_RATE] > 0;
}

const char *ladder_text(struct arena *arena, struct selection series)
{
    struct selection good = keep(arena, series, is_sustained), bad = keep(arena, series, is_overloaded);
    const char *text = "", *noun = source_noun(series.items[0]->source);
    const char *where = bracketed(arena, series.items[0], BY_FACETS & ~BY(FACET_RATE));
    if (good.count) {
        const struct reading *top = greatest(good, FACET_RATE);
        text = say(arena, "%s a second%s were sustained%s.", count_text(arena, top->at[FACET_RATE], noun), where,
                   latency_clause(arena, top));
    }
    if (bad.count) {
        const struct reading *first = least(bad, FACET_RATE);
        text = join(
            arena, text, " ",
            say(arena, "%s a second%s were not sustained (%s)%s.", count_text(arena, first->at[FACET_RATE], noun),
                good.count ? "" : where, get_text(first->row, FIELD_REASON),
                bad.count > 1 ? say(arena, ", nor %s", count_text(arena, (double)bad.count - 1, "higher rate")) : ""));
    }
    return text;
}

/* A rate can be sustained behind a long queue, so the latency of the confirming trial is given with it. */
static const char *confirmation_clause(struct arena *arena, const struct reading *search, struct selection rows)
{
    for (size_t i = 0; i < rows.count; i++) {
        const struct reading *row = rows.items[i];
        if (is_trial(row) && is_outcome(row) && row->at[FACET_RATE] == search->capacity &&
            text_is(row->facets[FACET_SIZE], search->facets[FACET_SIZE]) &&
            text_is(row->facets[FACET_RELIABILITY], search->facets[FACET_RELIABILITY]))
            return latency_clause(arena, row);
    }
    return "";
}

const char *capacity_text(struct arena *arena, const struct reading *reading, struct selection rows)
{
    const char *where = bracketed(arena, reading, BY_FACETS), *more = confirmation_clause(arena, reading, rows);
    if (!is_complete(reading))
        return "";
    if (isnan(reading->capacity))
        return say(arena, "No %s%s was confirmed.", reading->measure, where);
    struct range range = repetition_range(reading->row, NULL, FIELD_MAX_SUSTAINED_RATE);
    if (!isnan(range.low))
        more = say(arena, ": the median of %zu searches, which found %s to %s",
                   json_array_size(get(reading->row, FIELD_REPETITIONS)), number_text(arena, range.low, 0),
                   number_text(arena, range.high, 0));
    return say(arena, "The %s%s is %s a second%s.", reading->measure, where,
               count_text(arena, reading->capacity, source_noun(reading->source)), more);
}

/* A latency looks better than it is if the slowest samples never came. A search loses samples on purpose. */
const char *loss_text(struct arena *arena, struct selection rows)
{
    struct selection outcomes = keep(arena, rows, is_outcome);
    size_t lossy = keep(arena, outcomes, has_loss).count;
    if (lossy == 0)
        return "";
    return say(arena, "Messages were lost in %zu of %s. A latency is that of the messages that arrived.", lossy,
               count_text(arena, (double)outcomes.count, "measurement"));
}
