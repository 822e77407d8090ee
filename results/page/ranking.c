#include "results/page/ranking.h"

#include "results/compare/comparison.h"

/* Flat out, a latency is that of a full queue. */
static bool has_latency(const struct reading *reading)
{
    return is_step(reading) && !is_flat_out(reading);
}

static bool is_start_up(const struct reading *reading)
{
    return text_is(get_text(reading->row, FIELD_PHASE), "startup");
}

static bool has_deadline(const struct reading *reading)
{
    return is_step(reading) && get(reading->row, FIELD_DEADLINE);
}

/* Only at one rate do the results use their CPU for the same work. */
static bool has_cpu_at_a_rate(const struct reading *reading)
{
    return is_step(reading) && reading->at[FACET_RATE] > 0 && get(reading->row, FIELD_PROCESSES);
}

static bool is_any(const struct reading *reading)
{
    return reading != NULL;
}

/* In the order of the table. */
static const struct subject {
    const char *figure, *noun;
    bool of_capacities;
    bool (*wanted)(const struct reading *reading);
} subjects[] = {
    {"rate", "highest rate", true, is_any},
    {"p50", "lowest median", false, has_latency},
    {"p99", "lowest 99th percentile", false, has_latency},
    {"image_time", "shortest start-up", false, is_start_up},
    {"cpu", "lowest use of the CPU", false, has_cpu_at_a_rate},
    {"missed", "", false, has_deadline},
    {"lost", "", false, is_step},
};

static double value_of(const struct figure *figure, const struct reading *reading)
{
    double value = figure->kind == FIGURE_RATE ? reading->capacity : figure_of(figure, reading->row);
    return value >= 0 && value <= 1e18 ? value : NAN;
}

static bool can_be_ranked(const struct figure *figure, const struct place *place)
{
    return place->reading && !is_a_count(figure) && place->value >= 1e-3 && !reading_doubt(place->reading)[0] &&
           !text_is(source_verdict(place->reading->source), "contradicted");
}

static enum standing test_against(const struct figure *figure, const struct place *best, const struct place *other,
                                  double risk)
{
    json_t *compared = comparison_of_figure(figure, best->reading->row, other->reading->row, risk);
    enum standing standing = STANDING_WITHIN_NOISE;
    if (json_is_null(get(compared, FIELD_LOW)))
        standing = STANDING_UNTESTED;
    else if (text_is(get_text(compared, FIELD_VERDICT), "slower"))
        standing = STANDING_BEYOND_NOISE;
    json_decref(compared);
    return standing;
}

const char *ratio_text(struct arena *arena, double ratio)
{
    int decimals = 0;
    if (ratio < 0.1)
        decimals = 3;
    else if (ratio < 10)
        decimals = 2;
    return say(arena, "%s×", number_text(arena, ratio, decimals));
}

/* The best is only known afterwards, so the risk is shared among all the pairs that might have been tested. */
static void rank(struct ranking *ranking, size_t count)
{
    const struct figure *figure = &ranking->figure;
    struct place *best = NULL, *end = ranking->places + count;
    double sign = figure->kind == FIGURE_RATE ? -1 : 1;
    for (struct place *place = ranking->places; place < end; place++) {
        if (!can_be_ranked(figure, place))
            continue;
        ranking->ranked++;
        if (!best || sign * place->value < sign * best->value)
            best = place;
    }
    if (!best || ranking->ranked < 2)
        return;
    double pairs = (double)ranking->ranked * (double)(ranking->ranked - 1) / 2;
    for (struct place *place = ranking->places; place < end; place++) {
        if (!can_be_ranked(figure, place))
            continue;
        place->ratio = place->value / best->value;
        place->standing = place == best ? STANDING_BEST : test_against(figure, best, place, COMPARISON_RISK / pairs);
    }
}

/* Rows are paired by size, and by whatever else varies within a result. The results may differ in the rest on purpose.
 */
static unsigned pairing_facets(struct arena *arena, struct selection readings)
{
    struct partition results = split(arena, readings, BY_RESULT);
    unsigned facets = BY(FACET_SIZE);
    for (size_t i = 0; i < results.count; i++)
        facets |= varying(results.parts[i]);
    return facets;
}

static void add_ranking(struct arena *arena, struct contest *contest, const struct figure *figure,
                        struct selection line, unsigned facets)
{
    struct ranking *ranking = &contest->rankings[contest->count];
    bool is_of_note = figure->kind != FIGURE_COUNT;
    *ranking = (struct ranking){*figure, describe(arena, line.items[0], facets), line.items[0]->measure,
                                arena_array(arena, contest->source_count, sizeof(struct place))};
    for (size_t i = 0; i < contest->source_count; i++) {
        struct selection own = keep_source(line, contest->sources[i]);
        if (own.count)
            ranking->places[i] = (struct place){own.items[0], value_of(figure, own.items[0])};
        is_of_note |= ranking->places[i].value > 0;
    }
    rank(ranking, contest->source_count);
    contest->count += is_of_note;
}

static bool belong_together(const struct source *a, const struct source *b)
{
    return a->test == b->test && text_is(a->group, b->group);
}

static struct selection keep_contest(struct arena *arena, struct selection from, const struct contest *contest)
{
    struct selection kept = {arena_array(arena, from.count, sizeof(struct reading *))};
    for (size_t i = 0; i < from.count; i++)
        if (belong_together(from.items[i]->source, contest->sources[0]))
            kept.items[kept.count++] = from.items[i];
    return kept;
}

static struct contest contest_of(struct arena *arena, const struct readings *readings, struct selection rows)
{
    struct contest contest = {arena_array(arena, readings->source_count, sizeof(struct source *))};
    for (size_t i = 0; i < readings->source_count; i++)
        if (belong_together(&readings->sources[i], rows.items[0]->source))
            contest.sources[contest.source_count++] = &readings->sources[i];
    struct selection capacities = keep_contest(arena, readings->capacities, &contest);
    contest.rankings = arena_array(arena, capacities.count + COUNT_OF(subjects) * rows.count, sizeof(struct ranking));
    for (const struct subject *subject = subjects; subject < subjects + COUNT_OF(subjects); subject++) {
        struct figure figure;
        figure_parse(subject->figure, &figure, &(struct error){0});
        struct selection chosen = keep(arena, subject->of_capacities ? capacities : rows, subject->wanted);
        unsigned facets = pairing_facets(arena, chosen);
        struct partition lines = split(arena, chosen, facets | BY_MEASURE);
        if (chosen.count && !(varying(chosen) & BY(FACET_RATE)))
            facets |= BY(FACET_RATE); /* all share it, and a latency means little without it */
        for (size_t i = 0; i < lines.count && contest.count < MOST_RANKINGS; i++)
            add_ranking(arena, &contest, &figure, lines.parts[i], facets);
        contest.is_cut |= contest.count == MOST_RANKINGS;
    }
    return contest;
}

struct contests contests_of(struct arena *arena, const struct readings *readings)
{
    struct partition tests = split(arena, readings->rows, BY_TEST);
    struct contests contests = {arena_array(arena, tests.count, sizeof(struct contest)), tests.count};
    for (size_t i = 0; i < tests.count; i++)
        contests.each[i] = contest_of(arena, readings, tests.parts[i]);
    return contests;
}

static size_t count_in(const struct ranking *ranking, size_t places, enum standing standing)
{
    size_t count = 0;
    for (size_t i = 0; i < places; i++)
        count += ranking->places[i].standing == standing;
    return count;
}

size_t contest_count(const struct contest *contest, enum standing standing)
{
    size_t count = 0;
    for (size_t i = 0; i < contest->count; i++)
        count += count_in(&contest->rankings[i], contest->source_count, standing);
    return count;
}

/* Of one figure's rankings. */
struct tally {
    size_t *wins;          /* for each source */
    const char **last_won; /* for each source, the condition of the last row that it won */
    size_t rows, tested, clear;
};

static struct tally tally_of(struct arena *arena, const struct contest *contest, const char *figure)
{
    struct tally tally = {arena_array(arena, contest->source_count, sizeof(size_t)),
                          arena_array(arena, contest->source_count, sizeof(const char *))};
    for (const struct ranking *each = contest->rankings; each < contest->rankings + contest->count; each++) {
        if (each->ranked < 2 || !text_is(each->figure.name.text, figure))
            continue;
        tally.rows++;
        tally.tested += count_in(each, contest->source_count, STANDING_UNTESTED) == 0;
        tally.clear += count_in(each, contest->source_count, STANDING_BEYOND_NOISE) == each->ranked - 1;
        for (size_t i = 0; i < contest->source_count; i++) {
            if (each->places[i].standing != STANDING_BEST)
                continue;
            tally.wins[i]++;
            tally.last_won[i] = each->condition;
        }
    }
    return tally;
}

static const char *noise_text(struct arena *arena, const struct tally *tally)
{
    if (tally->tested == 0)
        return "That has not been tested for significance, which needs repetitions such as --repeat 5.";
    if (tally->clear == 0)
        return tally->rows == 1 ? "Its lead is within the noise; more repetitions may decide it."
                                : "No lead is beyond the noise; more repetitions may decide it.";
    if (tally->rows == 1)
        return "Its lead is beyond the noise.";
    return say(arena, "The best is ahead by more than the noise in %zu of the %zu rows.", tally->clear, tally->rows);
}

/* The count of `source`, and the row itself if it won only one. */
static const char *wins_text(struct arena *arena, const struct tally *tally, size_t source, const char *of_all)
{
    const char *text = say(arena, " in %zu%s", tally->wins[source], of_all);
    if (tally->wins[source] == 1 && tally->last_won[source][0])
        return say(arena, "%s (%s)", text, tally->last_won[source]);
    return text;
}

/* Whoever wins most rows comes first. The others are named too, since the answer then depends on the row. */
static const char *winners_text(struct arena *arena, const struct contest *contest, const struct tally *tally,
                                const char *noun)
{
    enum { MOST_OTHERS = 3 };
    size_t winner = 0, others = 0;
    for (size_t i = 1; i < contest->source_count; i++)
        if (tally->wins[i] > tally->wins[winner])
            winner = i;
    const char *text = say(arena, "'%s' has the %s", contest->sources[winner]->name, noun);
    if (tally->rows > 1)
        text = join(arena, text, "", wins_text(arena, tally, winner, say(arena, " of %zu rows", tally->rows)));
    for (size_t i = 0; i < contest->source_count; i++)
        if (i != winner && tally->wins[i] && others++ < MOST_OTHERS)
            text = say(arena, "%s; '%s'%s", text, contest->sources[i]->name, wins_text(arena, tally, i, ""));
    return others > MOST_OTHERS ? say(arena, "%s; others in the rest", text) : text;
}

const char *contest_verdict(struct arena *arena, const struct contest *contest)
{
    for (const struct subject *subject = subjects; subject < subjects + COUNT_OF(subjects); subject++) {
        struct tally tally = tally_of(arena, contest, subject->figure);
        if (tally.rows)
            return say(arena, "%s. %s", winners_text(arena, contest, &tally, subject->noun), noise_text(arena, &tally));
    }
    return "";
}
