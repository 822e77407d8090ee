#include "results/page/summary.h"

#include "results/page/sections/headlines.h"
#include "results/page/side_by_side.h"

/* Of more series than this, the first and the last stand for all. */
enum { MOST_SERIES = 3 };

/* Of several results. The other sentences are kept for the caveats. */
enum { MOST_FINDINGS = MOST_SUMMARY_SENTENCES - 4 };

static void add(struct summary *summary, const char *sentence)
{
    if (sentence[0] && summary->count < MOST_SUMMARY_SENTENCES)
        summary->sentences[summary->count++] = sentence;
}

static bool is_shown(size_t index, size_t count)
{
    return count <= MOST_SERIES || index == 0 || index + 1 == count;
}

/* Compares the last value of a facet with its first, over the rows that are alike in all else. */
static const char *contrast_text(struct arena *arena, struct selection steps, enum facet facet)
{
    unsigned others = BY_FACETS & ~BY(facet);
    if (facet == FACET_FAN_OUT)
        others &= ~BY(FACET_ECHOER);
    struct partition alike = split(arena, steps, others);
    const struct reading *first = NULL, *last = NULL;
    double low = NAN, high = NAN;
    for (size_t i = 0; i < alike.count; i++) {
        const struct reading *from = alike.parts[i].items[0], *to = alike.parts[i].items[alike.parts[i].count - 1];
        if (text_is(from->facets[facet], to->facets[facet]) ||
            (last && !text_is(last->facets[facet], to->facets[facet])))
            continue;
        first = from;
        last = to;
        double ratio = figure(to->latency, FIELD_P50) / figure(from->latency, FIELD_P50);
        low = fmin(low, ratio);
        high = fmax(high, ratio);
    }
    if (!first || !isfinite(low + high))
        return "";
    const char *range = high - low < 0.01 ? say(arena, "%.2f", high) : say(arena, "%.2f to %.2f", low, high);
    return say(arena, "With %s%s, the median is %s times that with %s.", last->facets[facet],
               facet == FACET_RELIABILITY ? " delivery" : "", range, first->facets[facet]);
}

static void add_sweeps(struct summary *summary, struct arena *arena, struct selection rows)
{
    struct selection steps = keep(arena, rows, has_median);
    struct partition series = split(arena, steps, BY_FACETS & ~BY(FACET_SIZE));
    for (size_t i = 0; i < series.count; i++)
        if (is_shown(i, series.count))
            add(summary, sweep_text(arena, series.parts[i]));
    if (series.count == 1)
        add(summary, one_way_text(arena, least(steps, FACET_SIZE), 0));
    add(summary, contrast_text(arena, steps, FACET_RELIABILITY));
    add(summary, contrast_text(arena, steps, FACET_FAN_OUT));
}

static void add_rates(struct summary *summary, struct arena *arena, const struct readings *readings)
{
    struct partition series = split(arena, keep(arena, readings->rows, is_step), BY_FACETS & ~BY(FACET_RATE));
    for (size_t i = 0; i < series.count; i++)
        if (is_shown(i, series.count))
            add(summary, ladder_text(arena, series.parts[i]));
    for (size_t i = 0; i < readings->capacities.count; i++)
        if (is_shown(i, readings->capacities.count))
            add(summary, capacity_text(arena, readings->capacities.items[i], readings->rows));
}

struct summary summary_of(struct arena *arena, const json_t *result)
{
    json_t *results = json_pack("[O]", result);
    struct readings readings = readings_of(arena, results);
    struct summary summary = {0};
    if (readings.sources[0].test == LATENCY_TEST)
        add_sweeps(&summary, arena, readings.rows);
    else
        add_rates(&summary, arena, &readings);
    add(&summary, loss_text(arena, readings.rows));
    json_decref(results);
    return summary;
}

/* False if there was no room for it. */
static bool add_finding(struct summary *summary, const char *sentence)
{
    if (summary->count >= MOST_FINDINGS)
        return !sentence[0];
    add(summary, sentence);
    return true;
}

/* A result that has no rival gives its own first sentence. False if there was no room for all. */
static bool add_contest(struct summary *summary, struct arena *arena, const struct contest *contest)
{
    const char *verdict = contest_verdict(arena, contest);
    if (verdict[0])
        return add_finding(summary, side_by_side_extremes(arena, contest)) && add_finding(summary, verdict);
    for (size_t i = 0; i < contest->source_count; i++) {
        struct summary own = summary_of(arena, contest->sources[i]->result);
        if (own.count && !add_finding(summary, join(arena, contest->sources[i]->name, ": ", own.sentences[0])))
            return false;
    }
    return true;
}

struct summary summary_of_several(struct arena *arena, const json_t *results)
{
    struct readings readings = readings_of(arena, results);
    struct contests contests = contests_of(arena, &readings);
    struct summary summary = {0};
    bool fits = true;
    for (size_t i = 0; i < contests.count && fits; i++)
        fits = add_contest(&summary, arena, &contests.each[i]);
    if (!fits)
        add(&summary, "The report has the rest.");
    add(&summary, loss_text(arena, readings.rows));
    size_t unfinished = 0, unproven = 0, count = readings.source_count;
    for (const struct source *source = readings.sources; source < readings.sources + count; source++) {
        unfinished += !source_is_ok(source);
        unproven += source_is_ok(source) && !source_is_sound(source);
    }
    if (unproven)
        add(&summary, say(arena, "The path is not verified in %zu of %zu results.", unproven, count));
    if (unfinished)
        add(&summary, say(arena, "Figures are missing or incomplete in %zu of %zu results.", unfinished, count));
    return summary;
}
