#include "results/compare/comparison.h"

#include "base/memory.h"
#include "results/compare/differences.h"
#include "results/model/naming.h"
#include "results/model/series.h"
#include "results/stats/significance.h"

#include <math.h>

struct samples {
    double *values;
    size_t count;
};

/* No ratio can be taken to no misses at all, so each count of misses is raised by one. */
static double offset_of(const struct figure *figure)
{
    return figure->kind == FIGURE_MISSES ? 1 : 0;
}

/* A value from each repetition that ran to its end and has the figure. */
static struct samples take_samples(const struct figure *figure, const json_t *row)
{
    const json_t *repetitions = get(row, FIELD_REPETITIONS);
    size_t count = json_array_size(repetitions) ? json_array_size(repetitions) : 1;
    struct samples samples = {allocate_scratch(count * sizeof(double))};
    for (size_t i = 0; i < count; i++) {
        const json_t *each = json_array_size(repetitions) ? json_array_get(repetitions, i) : row;
        double value = figure_of(figure, each) + offset_of(figure);
        if (value > 0 && !json_is_false(get(each, FIELD_COMPLETE)))
            samples.values[samples.count++] = value;
    }
    return samples;
}

static json_t *real_or_null(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static double geometric_mean(const struct samples *samples)
{
    return samples->count ? ratio_of(&(double){1}, 1, samples->values, samples->count, COMPARISON_RISK).estimate : NAN;
}

static const char *verdict_on(const struct figure *figure, struct ratio ratio)
{
    bool rose = ratio.low > 1, fell = ratio.high < 1;
    if (isnan(ratio.estimate))
        return "missing";
    if (isnan(ratio.low))
        return "cannot judge noise";
    if (!rose && !fell)
        return "cannot tell";
    bool higher_is_faster = figure->kind == FIGURE_RATE;
    return rose == higher_is_faster ? "faster" : "slower";
}

json_t *comparison_of_figure(const struct figure *figure, const json_t *base_row, const json_t *other_row, double risk)
{
    struct samples base = take_samples(figure, base_row), other = take_samples(figure, other_row);
    struct ratio ratio = {NAN, NAN, NAN};
    if (base.count && other.count)
        ratio = ratio_of(base.values, base.count, other.values, other.count, risk);
    json_t *compared = json_pack("{ss so so so so so ss}", FIELD_FIGURE->key, figure->name.text, FIELD_BASE->key,
                                 real_or_null(geometric_mean(&base) - offset_of(figure)), FIELD_NEW->key,
                                 real_or_null(geometric_mean(&other) - offset_of(figure)), FIELD_RATIO->key,
                                 real_or_null(ratio.estimate), FIELD_LOW->key, real_or_null(ratio.low), FIELD_HIGH->key,
                                 real_or_null(ratio.high), FIELD_VERDICT->key, verdict_on(figure, ratio));
    free(base.values);
    free(other.values);
    return compared;
}

/* What the new result lacks cannot pass. Otherwise a check fails if the change is sure and estimated past the limit,
 * passes if its whole interval stays within the limit, and is inconclusive, or null, in between. */
static json_t *is_met(const struct condition *limit, const json_t *compared)
{
    const char *verdict = get_text(compared, FIELD_VERDICT);
    if (json_is_null(get(compared, FIELD_BASE)))
        return json_null();
    if (json_is_null(get(compared, FIELD_NEW)))
        return json_false();
    if (json_is_null(get(compared, FIELD_LOW)))
        return json_null();
    bool differs = text_is(verdict, "faster") || text_is(verdict, "slower");
    if (differs && condition_holds(limit, get_number(compared, FIELD_RATIO) - 1))
        return json_false();
    double worst_change = get_number(compared, limit->above ? FIELD_HIGH : FIELD_LOW) - 1;
    return condition_holds(limit, worst_change) ? json_null() : json_true();
}

static json_t *make_check(const char *row, const struct condition *limit, const char *found, json_t *met)
{
    return json_pack("{so so ss so}", FIELD_ROW->key, json_text(row), FIELD_CONDITION->key,
                     json_sprintf("not %s", limit->text.text), FIELD_FOUND->key, found, FIELD_MET->key, met);
}

static json_t *judge(const struct condition *limit, const json_t *compared)
{
    const char *verdict = get_text(compared, FIELD_VERDICT);
    json_t *met = is_met(limit, compared);
    double low = get_number(compared, FIELD_LOW), high = get_number(compared, FIELD_HIGH);
    char found[160];
    TEXT_FORMAT(found, "%+.1f %%, %s", 100 * (get_number(compared, FIELD_RATIO) - 1), verdict);
    if (text_is(verdict, "missing"))
        TEXT_COPY(found, json_is_null(met) ? "missing in the base" : "missing");
    else if (json_is_null(met) && high >= 100 * get_number(compared, FIELD_RATIO))
        TEXT_APPEND(found, "; the interval is very wide");
    else if (json_is_null(met) && high > 0)
        TEXT_APPEND(found, "; it could be %+.1f to %+.1f %%", 100 * (low - 1), 100 * (high - 1));
    return make_check(get_text(compared, FIELD_ROW), limit, found, met);
}

/* A limit on a figure that no row is meant to have has not been shown to hold. */
static void add_unused_limits(json_t *checks, json_t *base, const struct conditions *limits)
{
    for (const struct condition *limit = limits->each; limit < limits->each + limits->count; limit++) {
        bool used = false;
        const char *name;
        json_t *row;
        json_object_foreach(base, name, row)
            used |= figure_fits_row(&limit->figure, row);
        if (!used)
            json_array_append_new(checks, make_check("any row", limit, "no such row", json_null()));
    }
}

static const char *name_outcome(struct check_counts counts)
{
    if (counts.failed)
        return "failed";
    return counts.inconclusive ? "inconclusive" : "passed";
}

static void add_figures(struct conditions *all, const struct conditions *more)
{
    for (size_t i = 0; i < more->count && all->count < MAX_CONDITIONS; i++) {
        size_t known = 0;
        while (known < all->count && !text_is(all->each[known].figure.name.text, more->each[i].figure.name.text))
            known++;
        if (known == all->count)
            all->each[all->count++] = more->each[i];
    }
}

static void add_usual_figures(struct conditions *all, const char *test)
{
    static const char *const usual[] = {"rate", "p50", "p99", "image_time"};
    for (size_t i = 0; i < COUNT_OF(usual); i++) {
        figure_parse(usual[i], &all->each[all->count].figure, &(struct error){0});
        all->count += figure_fits_test(&all->each[all->count].figure, test);
    }
}

static void compare_rows(json_t *comparison, json_t *base, const json_t *other, const struct conditions *figures,
                         const struct conditions *limits)
{
    const struct condition *first = figures->each, *end = first + figures->count;
    size_t tests = 0;
    const char *name;
    json_t *row;
    json_object_foreach(base, name, row)
        for (const struct condition *each = first; each < end; each++)
            tests += json_object_get(other, name) && figure_fits_row(&each->figure, row);
    put_count(comparison, FIELD_TESTS, tests);
    json_object_foreach(base, name, row) {
        for (const struct condition *each = first; each < end; each++) {
            if (!figure_fits_row(&each->figure, row))
                continue;
            json_t *compared = comparison_of_figure(&each->figure, row, json_object_get(other, name),
                                                    COMPARISON_RISK / fmax((double)tests, 1));
            put_text(compared, FIELD_ROW, name);
            json_array_append_new(get(comparison, FIELD_ROWS), compared);
            for (size_t i = 0; i < limits->count; i++)
                if (text_is(limits->each[i].figure.name.text, each->figure.name.text))
                    json_array_append_new(get(comparison, FIELD_CHECKS), judge(&limits->each[i], compared));
        }
    }
}

/* Of a series: when its first result started, and the fewest repetitions that any has. */
static json_t *describe(json_t *document)
{
    json_t *results = series_results(document), *result;
    double repetitions = 1e9;
    size_t i;
    json_array_foreach(results, i, result)
        repetitions = fmin(repetitions, get_number(result, FIELD_REPETITION_COUNT));
    json_t *described =
        json_pack("{sO* ss sO* sI}", FIELD_LABEL->key, get(document, FIELD_LABEL), FIELD_STATUS->key,
                  series_status(document), FIELD_STARTED->key, get(json_array_get(results, 0), FIELD_STARTED),
                  FIELD_REPETITION_COUNT->key, (json_int_t)fmax(repetitions, 1));
    json_decref(results);
    return described;
}

static json_t *variant_labelled(json_t *document, const char *label)
{
    size_t i;
    json_t *result;
    if (!is_series(document))
        return document;
    json_array_foreach(get(document, FIELD_RESULTS), i, result)
        if (text_is(series_variant_name(document, result), label))
            return result;
    return json_null();
}

/* An object from each variant's label to its base and its new result, either of which may be null. A single result is
 * paired with each variant of a series, and two single results have the empty label. */
static json_t *pair_up(json_t *base, json_t *other)
{
    json_t *pairs = json_object(), *sides[] = {base, other}, *result;
    for (size_t side = 0, i; side < COUNT_OF(sides); side++) {
        const json_t *variants = is_series(sides[side]) ? get(sides[side], FIELD_RESULTS) : NULL;
        json_array_foreach(variants, i, result) {
            const char *label = series_variant_name(sides[side], result);
            json_object_set_new(pairs, label,
                                json_pack("[OO]", variant_labelled(base, label), variant_labelled(other, label)));
        }
    }
    if (json_object_size(pairs) == 0)
        json_object_set_new(pairs, "", json_pack("[OO]", base, other));
    return pairs;
}

/* Adds the rows of both results to their indexes, under names that start with the label. */
static void index_rows(json_t *indexes[2], const char *label, const json_t *pair)
{
    json_t *subjects[] = {naming_subjects(json_array_get(pair, 0)), naming_subjects(json_array_get(pair, 1))};
    unsigned differences = naming_differences(subjects[0]) | naming_differences(subjects[1]);
    for (size_t side = 0; side < 2; side++) {
        json_t *rows = naming_index(subjects[side], differences), *row;
        const char *name;
        json_object_foreach(rows, name, row) {
            json_t *whole = json_sprintf("%s%s%s", label, label[0] ? ": " : "", name);
            json_object_set(indexes[side], json_string_value(whole), row);
            json_decref(whole);
        }
        json_decref(rows);
        json_decref(subjects[side]);
    }
}

static bool all_have(json_t *by_label, const char *what, const json_t *values)
{
    const char *label;
    json_t *differences;
    json_object_foreach(by_label, label, differences)
        if (!json_equal(json_object_get(differences, what), values))
            return false;
    return true;
}

/* What differs alike in every pair is listed once, and the rest after the label. */
static json_t *list_differences(json_t *pairs)
{
    json_t *list = json_array(), *by_label = json_object(), *pair, *differences, *values;
    const char *label, *what;
    json_object_foreach(pairs, label, pair)
        if (json_is_object(json_array_get(pair, 0)) && json_is_object(json_array_get(pair, 1)))
            json_object_set_new(by_label, label, differences_find(pair));
    bool is_first = true;
    json_object_foreach(by_label, label, differences) {
        json_object_foreach(differences, what, values) {
            bool shared = all_have(by_label, what, values);
            if (is_first || !shared)
                json_array_append_new(list, json_pack("{so sO sO}", FIELD_WHAT->key,
                                                      shared ? json_string(what) : json_sprintf("%s: %s", label, what),
                                                      FIELD_BASE->key, json_array_get(values, 0), FIELD_NEW->key,
                                                      json_array_get(values, 1)));
        }
        is_first = false;
    }
    json_decref(by_label);
    return list;
}

static void compare_pairs(json_t *comparison, json_t *pairs, const struct conditions *figures,
                          const struct conditions *limits)
{
    json_t *rows[] = {json_object(), json_object()}, *each;
    const char *name;
    json_object_foreach(pairs, name, each)
        index_rows(rows, name, each);
    compare_rows(comparison, rows[0], rows[1], figures, limits);
    add_unused_limits(get(comparison, FIELD_CHECKS), rows[0], limits);
    json_object_foreach(rows[1], name, each)
        if (!json_object_get(rows[0], name))
            json_array_append_new(get(comparison, FIELD_ONLY_NEW), json_text(name));
    json_decref(rows[0]);
    json_decref(rows[1]);
}

json_t *comparison_make(json_t *base, json_t *other, const struct conditions *figures, const struct conditions *limits,
                        struct error *error)
{
    const char *test = series_test(base);
    struct conditions all = {0};
    add_figures(&all, limits);
    add_figures(&all, figures);
    if (all.count == 0)
        add_usual_figures(&all, test);
    if (!text_is(test, series_test(other)))
        refuse(error, "one is a %s test and the other a %s test; compare two of a kind", test, series_test(other));
    if (error_is_set(error) || !conditions_fit_test(&all, test, error))
        return NULL;
    json_t *pairs = pair_up(base, other);
    json_t *comparison = json_pack("{si ss ss so so sf so s[] s[] s[]}", FIELD_FORMAT->key, 1, FIELD_KIND->key,
                                   "comparison", FIELD_TEST->key, test, FIELD_BASE->key, describe(base), FIELD_NEW->key,
                                   describe(other), FIELD_CONFIDENCE->key, 1 - COMPARISON_RISK, FIELD_DIFFERENCES->key,
                                   list_differences(pairs), FIELD_ROWS->key, FIELD_ONLY_NEW->key, FIELD_CHECKS->key);
    compare_pairs(comparison, pairs, &all, limits);
    json_decref(pairs);
    bool ok = text_is(series_status(other), "ok");
    if (limits->count && !ok)
        json_array_append_new(get(comparison, FIELD_CHECKS),
                              json_pack("{ss ss ss sb}", FIELD_ROW->key, "the new run", FIELD_CONDITION->key, "ok",
                                        FIELD_FOUND->key, series_status(other), FIELD_MET->key, false));
    if (limits->count)
        put_text(comparison, FIELD_OUTCOME, name_outcome(checks_count(get(comparison, FIELD_CHECKS))));
    if (get_count(comparison, FIELD_TESTS) > 0 || (limits->count && !ok))
        return comparison;
    json_decref(comparison);
    refuse(error, "they have no row in common\n  run both with the same sizes and rates%s",
           is_series(base) && is_series(other) ? ", and the same lists" : "");
    return NULL;
}
