#include "results/compare/comparison.h"

#include "base/memory.h"
#include "results/model/middleware.h"
#include "results/model/naming.h"
#include "results/stats/significance.h"

#include <math.h>

/* The chance that any interval of a whole comparison misses its true ratio. */
#define RISK 0.05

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
    return samples->count ? ratio_of(&(double){1}, 1, samples->values, samples->count, RISK).estimate : NAN;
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

static json_t *compare_figure(const struct figure *figure, const json_t *base_row, const json_t *other_row, double risk)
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
            json_t *compared =
                compare_figure(&each->figure, row, json_object_get(other, name), RISK / fmax((double)tests, 1));
            put_text(compared, FIELD_ROW, name);
            json_array_append_new(get(comparison, FIELD_ROWS), compared);
            for (size_t i = 0; i < limits->count; i++)
                if (text_is(limits->each[i].figure.name.text, each->figure.name.text))
                    json_array_append_new(get(comparison, FIELD_CHECKS), judge(&limits->each[i], compared));
        }
    }
}

/* Where output goes, and what it is called, changes no figure. */
static bool changes_no_figure(const char *key)
{
    static const struct result_field *const options[] = {CONFIG_JSON,
                                                         CONFIG_HTML,
                                                         CONFIG_CSV,
                                                         CONFIG_MARKDOWN,
                                                         CONFIG_HLOG,
                                                         CONFIG_JUNIT,
                                                         CONFIG_SAMPLES,
                                                         CONFIG_STATS_FILE,
                                                         CONFIG_SUMMARY_FILE,
                                                         CONFIG_LATENCY_FILE,
                                                         CONFIG_LABEL,
                                                         CONFIG_QUIET,
                                                         CONFIG_NO_DISPLAY_STATS,
                                                         CONFIG_REQUIRE,
                                                         CONFIG_REPEAT,
                                                         CONFIG_DOMAIN_ID};
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (text_is(key, options[i]->key))
            return true;
    return false;
}

static void list_differences(json_t *list, const char *path, json_t *base, json_t *other)
{
    if (!json_is_object(base) || !json_is_object(other)) {
        if (base && other && !json_equal(base, other)) /* a key that one lacks is from another release */
            json_array_append_new(list, json_pack("{so sO sO}", FIELD_WHAT->key, json_text(path), FIELD_BASE->key, base,
                                                  FIELD_NEW->key, other));
        return;
    }
    const char *key;
    json_t *value;
    json_object_foreach(base, key, value) {
        char below[256];
        TEXT_FORMAT(below, "%s.%s", path, key);
        if (!changes_no_figure(key))
            list_differences(list, below, value, json_object_get(other, key));
    }
}

/* A result from before settings were recorded has none to compare. */
static void list_settings(json_t *list, const char *whose, const json_t *base, const json_t *other)
{
    if (!json_is_object(base) || !json_is_object(other))
        return;
    json_t *differences = middleware_differences(base, other), *difference;
    const char *name;
    json_object_foreach(differences, name, difference)
        if (strchr(name, '/') || text_is(name, "Security") || whose[0]) /* else `config` or `host` has it */
            json_array_append_new(list,
                                  json_pack("{so sO sO}", FIELD_WHAT->key,
                                            json_sprintf("%s%s%s", whose, whose[0] ? ": " : "", name), FIELD_BASE->key,
                                            get(difference, FIELD_BASE), FIELD_NEW->key, get(difference, FIELD_NEW)));
    json_decref(differences);
}

/* An end that has no settings of its own has the result's. */
static const json_t *settings_of_end(const json_t *result, const json_t *ends, const char *name)
{
    const json_t *own = json_object_get(ends, name);
    return own ? own : get(result, FIELD_MIDDLEWARE);
}

static void list_settings_of_every_end(json_t *list, const json_t *base, const json_t *other)
{
    json_t *base_ends = middleware_of_other_ends(base), *other_ends = middleware_of_other_ends(other);
    json_t *all = json_copy(base_ends), *own;
    const char *name;
    list_settings(list, "", get(base, FIELD_MIDDLEWARE), get(other, FIELD_MIDDLEWARE));
    json_object_update(all, other_ends);
    json_object_foreach(all, name, own)
        list_settings(list, name, settings_of_end(base, base_ends, name), settings_of_end(other, other_ends, name));
    json_decref(all);
    json_decref(other_ends);
    json_decref(base_ends);
}

static json_t *describe(const json_t *result)
{
    return json_pack("{sO* sO* sO* sI}", FIELD_LABEL->key, get(result, FIELD_LABEL), FIELD_STATUS->key,
                     get(result, FIELD_STATUS), FIELD_STARTED->key, get(result, FIELD_STARTED),
                     FIELD_REPETITION_COUNT->key,
                     (json_int_t)fmax(fmin(get_number(result, FIELD_REPETITION_COUNT), 1e9), 1));
}

static json_t *start_comparison(const json_t *base, const json_t *other)
{
    json_t *comparison = json_pack("{si ss sO so so sf s[] s[] s[] s[]}", FIELD_FORMAT->key, 1, FIELD_KIND->key,
                                   "comparison", FIELD_TEST->key, get(base, FIELD_TEST), FIELD_BASE->key,
                                   describe(base), FIELD_NEW->key, describe(other), FIELD_CONFIDENCE->key, 1 - RISK,
                                   FIELD_DIFFERENCES->key, FIELD_ROWS->key, FIELD_ONLY_NEW->key, FIELD_CHECKS->key);
    list_differences(get(comparison, FIELD_DIFFERENCES), "host", get(base, FIELD_HOST), get(other, FIELD_HOST));
    list_differences(get(comparison, FIELD_DIFFERENCES), "config", get(base, FIELD_CONFIG), get(other, FIELD_CONFIG));
    list_settings_of_every_end(get(comparison, FIELD_DIFFERENCES), base, other);
    list_differences(get(comparison, FIELD_DIFFERENCES), "path.verdict", get(get(base, FIELD_PATH), FIELD_VERDICT),
                     get(get(other, FIELD_PATH), FIELD_VERDICT));
    list_differences(get(comparison, FIELD_DIFFERENCES), "qos",
                     get(json_array_get(get(base, FIELD_POLICIES), 0), FIELD_SUMMARY),
                     get(json_array_get(get(other, FIELD_POLICIES), 0), FIELD_SUMMARY));
    return comparison;
}

json_t *comparison_make(const json_t *base, const json_t *other, const struct conditions *figures,
                        const struct conditions *limits, struct error *error)
{
    const char *test = get_text(base, FIELD_TEST), *name;
    struct conditions all = {0};
    add_figures(&all, limits);
    add_figures(&all, figures);
    if (all.count == 0)
        add_usual_figures(&all, test);
    if (!text_is(test, get_text(other, FIELD_TEST)))
        refuse(error, "one is a %s test and the other a %s test; compare two of a kind", test,
               get_text(other, FIELD_TEST));
    if (error_is_set(error) || !conditions_fit_test(&all, test, error))
        return NULL;
    json_t *subjects[] = {naming_subjects(base), naming_subjects(other)}, *row;
    unsigned differences = naming_differences(subjects[0]) | naming_differences(subjects[1]);
    json_t *rows[] = {naming_index(subjects[0], differences), naming_index(subjects[1], differences)};
    json_t *comparison = start_comparison(base, other);
    compare_rows(comparison, rows[0], rows[1], &all, limits);
    add_unused_limits(get(comparison, FIELD_CHECKS), rows[0], limits);
    json_object_foreach(rows[1], name, row)
        if (!json_object_get(rows[0], name))
            json_array_append_new(get(comparison, FIELD_ONLY_NEW), json_text(name));
    bool ok = text_is(get_text(other, FIELD_STATUS), "ok");
    if (limits->count && !ok)
        json_array_append_new(get(comparison, FIELD_CHECKS),
                              json_pack("{ss ss sO* sb}", FIELD_ROW->key, "the new run", FIELD_CONDITION->key, "ok",
                                        FIELD_FOUND->key, get(other, FIELD_STATUS), FIELD_MET->key, false));
    if (limits->count)
        put_text(comparison, FIELD_OUTCOME, name_outcome(checks_count(get(comparison, FIELD_CHECKS))));
    for (size_t i = 0; i < 2; i++) {
        json_decref(rows[i]);
        json_decref(subjects[i]);
    }
    if (get_count(comparison, FIELD_TESTS) > 0 || (limits->count && !ok))
        return comparison;
    json_decref(comparison);
    refuse(error, "they have no row in common\n  run both with the same sizes and rates");
    return NULL;
}
