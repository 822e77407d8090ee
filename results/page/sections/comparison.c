/* How several results compare, at a condition that they have in common. */
#include "results/page/ranking.h"
#include "results/page/sections/sections.h"

static bool is_capacity(const struct reading *reading)
{
    return !isnan(reading->capacity);
}

static double value_of(const struct reading *reading)
{
    return is_capacity(reading) ? reading->capacity : figure(reading->latency, FIELD_P50);
}

static bool is_comparable(const struct reading *reading)
{
    if (!is_complete(reading) || !(value_of(reading) > 0))
        return false;
    return is_capacity(reading) || (is_step(reading) && !is_overloaded(reading) && !is_flat_out(reading));
}

static size_t result_count(struct selection readings)
{
    size_t count = 0;
    for (size_t i = 0; i < readings.count; i++)
        count += i == 0 || readings.items[i]->source != readings.items[i - 1]->source;
    return count;
}

/* Finds the first and last condition (size, rate and so on) that the most results have in common. An exact match among
 * a few results is preferred. But results may differ in a facet on purpose, so where no two match, ever more facets are
 * ignored, and the sentence names them. The size must always match. */
static void find_common_conditions(struct arena *arena, struct selection readings, struct selection *first,
                                   struct selection *last)
{
    static const unsigned ignored[] = {0,
                                       BY(FACET_RELIABILITY),
                                       BY(FACET_FAN_OUT) | BY(FACET_ECHOER),
                                       BY(FACET_RATE),
                                       BY(FACET_RELIABILITY) | BY(FACET_FAN_OUT) | BY(FACET_ECHOER),
                                       BY_FACETS & ~BY(FACET_SIZE)};
    for (size_t i = 0; i < COUNT_OF(ignored) && result_count(*first) < 2; i++) {
        struct partition conditions = split(arena, readings, BY_FACETS & ~ignored[i]);
        for (size_t j = 0; j < conditions.count; j++) {
            if (result_count(conditions.parts[j]) > result_count(*first))
                *first = conditions.parts[j];
            if (result_count(conditions.parts[j]) == result_count(*first))
                *last = conditions.parts[j];
        }
    }
}

static int best_first(const void *a, const void *b)
{
    const struct reading *x = *(const struct reading *const *)a, *y = *(const struct reading *const *)b;
    if (value_of(x) == value_of(y))
        return (x->source > y->source) - (x->source < y->source);
    bool better = is_capacity(x) ? value_of(x) > value_of(y) : value_of(x) < value_of(y);
    return better ? -1 : 1;
}

/* A name with a comma or a colon would run into the rest of the sentence. */
static const char *name_of(struct arena *arena, const struct reading *reading, unsigned differences)
{
    const char *name = describe(arena, reading, differences);
    return strpbrk(reading->source->label, ",:") ? say(arena, "'%s'", name) : name;
}

static const char *entry_text(struct arena *arena, const struct reading *reading, const struct reading *best,
                              unsigned differences)
{
    const char *value = is_capacity(reading) ? say(arena, "%s/s", number_text(arena, reading->capacity, 0))
                                             : percentile_text(arena, reading->latency, FIELD_P50);
    const char *text = say(arena, "%s for %s", value, name_of(arena, reading, differences));
    double ratio = value_of(reading) / value_of(best);
    if (reading == best)
        return text;
    return say(arena, "%s (%s)", text, ratio_text(arena, ratio));
}

/* The result with the best median often lacks the best tail, so a ranking names the 99th percentiles too. */
static const char *tail_text(struct arena *arena, struct selection ranked, unsigned differences)
{
    const struct reading *low = ranked.items[0], *high = low;
    for (size_t i = 0; i < ranked.count; i++) {
        const struct reading *reading = ranked.items[i];
        if (is_capacity(reading) || isnan(figure(reading->latency, FIELD_P99)))
            return "";
        if (figure(reading->latency, FIELD_P99) < figure(low->latency, FIELD_P99))
            low = reading;
        if (figure(reading->latency, FIELD_P99) >= figure(high->latency, FIELD_P99))
            high = reading;
    }
    return say(arena, " The 99th percentile runs from %s for %s to %s for %s.",
               percentile_text(arena, low->latency, FIELD_P99), name_of(arena, low, differences),
               percentile_text(arena, high->latency, FIELD_P99), name_of(arena, high, differences));
}

static const char *ranking_text(struct arena *arena, struct selection ranked, size_t candidates)
{
    enum { MOST_NAMED = 4 };
    qsort(ranked.items, ranked.count, sizeof(struct reading *), best_first);
    const struct reading *best = ranked.items[0];
    unsigned differences = varying(ranked);
    const char *text = entry_text(arena, best, best, differences),
               *where = describe(arena, best, BY_FACETS & ~differences);
    if (ranked.count > MOST_NAMED)
        text = say(arena, "runs from %s to %s", text,
                   entry_text(arena, ranked.items[ranked.count - 1], best, differences));
    for (size_t i = 1; i < ranked.count && ranked.count <= MOST_NAMED; i++)
        text = say(arena, "%s%s%s%s", i == 1 ? "is " : "", text, i + 1 == ranked.count ? " and " : ", ",
                   entry_text(arena, ranked.items[i], best, differences));
    if (ranked.count < candidates)
        where = join(arena, where, "; ", say(arena, "%zu of %zu results", ranked.count, candidates));
    return say(arena, "The %s%s%s %s.%s", is_capacity(best) ? "" : "median ", best->measure,
               where[0] ? say(arena, " (%s)", where) : "", text, tail_text(arena, ranked, differences));
}

static const char *sentence_at(struct arena *arena, struct selection condition, struct selection kind)
{
    struct partition results = split(arena, condition, BY_RESULT);
    struct selection one_each = {arena_array(arena, results.count, sizeof(struct reading *)), results.count};
    for (size_t i = 0; i < results.count; i++)
        one_each.items[i] = results.parts[i].items[0];
    return join(arena, kind.items[0]->source->group, ": ", ranking_text(arena, one_each, result_count(kind)));
}

struct comparison compare_results(struct arena *arena, struct selection kind)
{
    struct selection first = {0}, last = {0};
    find_common_conditions(arena, keep(arena, kind, is_comparable), &first, &last);
    if (result_count(first) < 2)
        return (struct comparison){"", ""};
    return (struct comparison){sentence_at(arena, first, kind),
                               last.items == first.items ? "" : sentence_at(arena, last, kind), first};
}
