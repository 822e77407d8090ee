#include "results/page/side_by_side.h"

#define WITHIN_NOISE_MARK "~"
#define UNTESTED_MARK "?"

static const char *value_text(struct arena *arena, const struct figure *figure, const struct place *place)
{
    if (!place->reading)
        return "-";
    if (is_a_count(figure) || isnan(place->value))
        return number_text(arena, place->value, 0);
    if (figure->kind == FIGURE_PERCENT)
        return say(arena, "%s %%", number_text(arena, place->value, 1));
    if (figure->kind == FIGURE_RATE)
        return say(arena, "%s/s", number_text(arena, place->value, 0));
    return join(arena, time_text(arena, place->value), "",
                figure_is_thin(figure, place->reading->row) ? THIN_MARK : "");
}

static void put_ratio(struct table *table, const struct place *place, bool any_tested)
{
    const char *mark = "";
    if (place->standing == STANDING_WITHIN_NOISE)
        mark = WITHIN_NOISE_MARK;
    else if (place->standing == STANDING_UNTESTED && any_tested)
        mark = UNTESTED_MARK;
    if (place->standing == STANDING_UNRANKED)
        table_put_verdict(table, place->reading ? reading_doubt(place->reading) : "", TONE_DOUBT);
    else if (place->standing == STANDING_BEST)
        table_put_verdict(table, "best", TONE_GOOD);
    else
        table_put(table, say(table->arena, "%s%s", ratio_text(table->arena, place->ratio), mark));
}

static bool is_tested(const struct contest *contest)
{
    return contest_count(contest, STANDING_WITHIN_NOISE) + contest_count(contest, STANDING_BEYOND_NOISE) > 0;
}

/* Unlike measures of one figure have rows of their own, which must then say so. */
static bool has_rival_measure(const struct contest *contest, const struct ranking *ranking)
{
    for (const struct ranking *other = contest->rankings; other < contest->rankings + contest->count; other++)
        if (text_is(other->figure.name.text, ranking->figure.name.text) && !text_is(other->measure, ranking->measure))
            return true;
    return false;
}

static struct table table_of(struct arena *arena, const struct contest *contest, size_t first, size_t end)
{
    struct table table = table_new(arena, FORM_PAGE, (const struct column[]){{"Figure"}, {"At"}, {0}});
    bool tested = is_tested(contest);
    for (size_t i = first; i < end; i++)
        table_add_columns(&table,
                          (const struct column[]){{contest->sources[i]->name, .type = CELL_FORMATTED}, {""}, {0}});
    for (const struct ranking *ranking = contest->rankings; ranking < contest->rankings + contest->count; ranking++) {
        table_add_empty_row(&table);
        table_put(&table, ranking->figure.name.text);
        table_put(&table,
                  join(arena, ranking->condition, ", ", has_rival_measure(contest, ranking) ? ranking->measure : ""));
        for (size_t i = first; i < end; i++) {
            table_put(&table, value_text(arena, &ranking->figure, &ranking->places[i]));
            put_ratio(&table, &ranking->places[i], tested);
        }
    }
    return table;
}

static const char *title_of(struct arena *arena, const struct contest *contest)
{
    const char *measures = "";
    json_t *seen = json_object();
    for (const struct ranking *ranking = contest->rankings; ranking < contest->rankings + contest->count; ranking++) {
        if (is_a_count(&ranking->figure) || json_object_get(seen, ranking->measure))
            continue;
        json_object_set_new(seen, ranking->measure, json_true());
        measures = join(arena, measures, ", and ", ranking->measure);
    }
    json_decref(seen);
    return join(arena, contest->sources[0]->group, ": ", capitalized(arena, measures));
}

static void add_notes(struct table *table, const struct contest *contest)
{
    for (const struct ranking *ranking = contest->rankings; ranking < contest->rankings + contest->count; ranking++)
        for (const struct place *place = ranking->places; place < ranking->places + contest->source_count; place++)
            if (place->reading && figure_is_thin(&ranking->figure, place->reading->row))
                table_note(table, THIN_NOTE);
    bool has_cpu = false;
    for (size_t i = 0; i < contest->count; i++)
        has_cpu |= contest->rankings[i].figure.kind == FIGURE_PERCENT;
    if (has_cpu)
        table_note(table, "cpu is that of all the processes together, in % of a core.");
    if (contest_count(contest, STANDING_BEST))
        table_note(table, "A ratio is to the best of its row.");
    if (is_tested(contest))
        table_note(table,
                   WITHIN_NOISE_MARK " is within the noise; the rest are beyond it, at 95 % confidence for each row.");
    if (is_tested(contest) && contest_count(contest, STANDING_UNTESTED))
        table_note(table, UNTESTED_MARK " is not tested: this result, or the best, has one repetition.");
    if (contest->is_cut)
        table_note(table, say(table->arena, "Only the first %d rows are shown.", MOST_RANKINGS));
}

struct tables side_by_side_tables(struct arena *arena, const struct contest *contest, size_t most)
{
    size_t results = contest->source_count, count = contest->count ? (results + most - 1) / most : 0;
    struct tables tables = {arena_array(arena, count, sizeof(struct table)), count};
    for (size_t i = 0; i < count; i++)
        tables.each[i] = table_of(arena, contest, results * i / count, results * (i + 1) / count);
    if (count) {
        tables.each[0].title = title_of(arena, contest);
        add_notes(&tables.each[count - 1], contest);
    }
    return tables;
}

const char *side_by_side_extremes(struct arena *arena, const struct contest *contest)
{
    for (const struct ranking *ranking = contest->rankings; ranking < contest->rankings + contest->count; ranking++) {
        const struct figure *figure = &ranking->figure;
        const struct place *best = NULL, *worst = NULL;
        for (const struct place *place = ranking->places; place < ranking->places + contest->source_count; place++) {
            if (place->standing == STANDING_BEST)
                best = place;
            else if (place->standing != STANDING_UNRANKED &&
                     (!worst || fabs(log(place->ratio)) > fabs(log(worst->ratio))))
                worst = place;
        }
        if (!best || !worst)
            continue;
        const char *subject = ranking->measure;
        if (figure->kind != FIGURE_RATE)
            subject = figure->field == FIELD_P50 ? join(arena, "median", " ", subject) : figure->name.text;
        return say(arena, "The %s runs from %s for '%s' to %s for '%s' (%s).",
                   join(arena, subject, " at ", ranking->condition), value_text(arena, figure, best),
                   best->reading->source->name, value_text(arena, figure, worst), worst->reading->source->name,
                   ratio_text(arena, worst->ratio));
    }
    return "";
}
