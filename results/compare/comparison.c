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

/* One from each repetition that ran to its end and has the figure. */
static struct samples take_samples(const struct figure *figure, const json_t *row)
{
    const json_t *repetitions = get(row, "repetitions");
    size_t count = json_array_size(repetitions) ? json_array_size(repetitions) : 1;
    struct samples samples = {allocate_scratch(count * sizeof(double))};
    for (size_t i = 0; i < count; i++) {
        const json_t *each = json_array_size(repetitions) ? json_array_get(repetitions, i) : row;
        double value = figure_of(figure, each);
        if (value > 0 && !json_is_false(get(each, "complete")))
            samples.values[samples.count++] = value;
    }
    return samples;
}

static json_t *real_or_null(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static double middle_of(const struct samples *samples)
{
    return samples->count ? ratio_of(&(double){1}, 1, samples->values, samples->count, RISK).estimate : NAN;
}

static json_t *compare_figure(const struct figure *figure, const json_t *base_row, const json_t *other_row, double risk)
{
    struct samples base = take_samples(figure, base_row), other = take_samples(figure, other_row);
    struct ratio ratio = {NAN, NAN, NAN};
    if (base.count && other.count)
        ratio = ratio_of(base.values, base.count, other.values, other.count, risk);
    bool rose = ratio.low > 1, fell = ratio.high < 1;
    const char *verdict = isnan(ratio.estimate)                   ? "missing"
                          : isnan(ratio.low)                      ? "cannot judge noise"
                          : !rose && !fell                        ? "cannot tell"
                          : rose == (figure->kind == FIGURE_RATE) ? "faster"
                                                                  : "slower";
    json_t *compared =
        json_pack("{ss so so so so so ss}", "figure", figure->name.text, "base", real_or_null(middle_of(&base)), "new",
                  real_or_null(middle_of(&other)), "ratio", real_or_null(ratio.estimate), "low",
                  real_or_null(ratio.low), "high", real_or_null(ratio.high), "verdict", verdict);
    free(base.values);
    free(other.values);
    return compared;
}

/* What the new result lacks cannot pass. Otherwise a check fails if the change is sure and estimated past the limit,
 * passes if its whole interval stays within the limit, and is inconclusive, or null, in between. */
static json_t *is_met(const struct condition *limit, const json_t *compared)
{
    const char *verdict = get_text(compared, "verdict");
    if (json_is_null(get(compared, "base")))
        return json_null();
    if (json_is_null(get(compared, "new")))
        return json_false();
    if (json_is_null(get(compared, "low")))
        return json_null();
    bool differs = text_is(verdict, "faster") || text_is(verdict, "slower");
    if (differs && condition_holds(limit, get_number(compared, "ratio") - 1))
        return json_false();
    double worst_change = get_number(compared, limit->above ? "high" : "low") - 1;
    return condition_holds(limit, worst_change) ? json_null() : json_true();
}

static json_t *make_check(const char *row, const struct condition *limit, const char *found, json_t *met)
{
    return json_pack("{so so ss so}", "row", json_text(row), "condition", json_sprintf("not %s", limit->text.text),
                     "found", found, "met", met);
}

static json_t *judge(const struct condition *limit, const json_t *compared)
{
    const char *verdict = get_text(compared, "verdict");
    json_t *met = is_met(limit, compared);
    double low = get_number(compared, "low"), high = get_number(compared, "high");
    char found[160];
    TEXT_FORMAT(found, "%+.1f %%, %s", 100 * (get_number(compared, "ratio") - 1), verdict);
    if (text_is(verdict, "missing"))
        TEXT_COPY(found, json_is_null(met) ? "missing in the base" : "missing");
    else if (json_is_null(met) && high >= 100 * get_number(compared, "ratio"))
        TEXT_APPEND(found, "; the interval is very wide");
    else if (json_is_null(met) && high > 0)
        TEXT_APPEND(found, "; it could be %+.1f to %+.1f %%", 100 * (low - 1), 100 * (high - 1));
    return make_check(get_text(compared, "row"), limit, found, met);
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
            tests += get(other, name) && figure_fits_row(&each->figure, row);
    put_count(comparison, "tests", tests);
    json_object_foreach(base, name, row) {
        for (const struct condition *each = first; each < end; each++) {
            if (!figure_fits_row(&each->figure, row))
                continue;
            json_t *compared = compare_figure(&each->figure, row, get(other, name), RISK / fmax((double)tests, 1));
            put_text(compared, "row", name);
            json_array_append_new(get(comparison, "rows"), compared);
            for (size_t i = 0; i < limits->count; i++)
                if (text_is(limits->each[i].figure.name.text, each->figure.name.text))
                    json_array_append_new(get(comparison, "checks"), judge(&limits->each[i], compared));
        }
    }
}

/* Where output goes, and what it is called, changes no figure. */
static void list_differences(json_t *list, const char *path, json_t *base, json_t *other)
{
    static const char ignored[] =
        " json html csv markdown hlog junit samples stats_file summary_file latency_file label "
        "quiet no_display_stats require repeat domain_id ";
    if (!json_is_object(base) || !json_is_object(other)) {
        if (base && other && !json_equal(base, other)) /* a key that one lacks is from another release */
            json_array_append_new(list, json_pack("{so sO sO}", "what", json_text(path), "base", base, "new", other));
        return;
    }
    const char *key;
    json_t *value;
    json_object_foreach(base, key, value) {
        char padded[80], below[256];
        TEXT_FORMAT(padded, " %s ", key);
        TEXT_FORMAT(below, "%s.%s", path, key);
        if (!strstr(ignored, padded))
            list_differences(list, below, value, get(other, key));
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
            json_array_append_new(list, json_pack("{so sO sO}", "what",
                                                  json_sprintf("%s%s%s", whose, whose[0] ? ": " : "", name), "base",
                                                  get(difference, "base"), "new", get(difference, "new")));
    json_decref(differences);
}

static void list_settings_of_every_end(json_t *list, const json_t *base, const json_t *other)
{
    json_t *base_ends = middleware_of_other_ends(base), *other_ends = middleware_of_other_ends(other);
    json_t *all = json_copy(base_ends), *own;
    const char *name;
    list_settings(list, "", get(base, "middleware"), get(other, "middleware"));
    json_object_update(all, other_ends);
    json_object_foreach(all, name, own)
        list_settings(list, name, get(base_ends, name) ? get(base_ends, name) : get(base, "middleware"),
                      get(other_ends, name) ? get(other_ends, name) : get(other, "middleware"));
    json_decref(all);
    json_decref(other_ends);
    json_decref(base_ends);
}

static json_t *describe(const json_t *result)
{
    return json_pack("{sO* sO* sO* sI}", "label", get(result, "label"), "status", get(result, "status"), "started",
                     get(result, "started"), "repetitions",
                     (json_int_t)fmax(fmin(get_number(result, "repetitions"), 1e9), 1));
}

static json_t *start_comparison(const json_t *base, const json_t *other)
{
    json_t *comparison = json_pack("{si ss sO so so sf s[] s[] s[] s[]}", "format", 1, "kind", "comparison", "test",
                                   get(base, "test"), "base", describe(base), "new", describe(other), "confidence",
                                   1 - RISK, "differences", "rows", "only_new", "checks");
    list_differences(get(comparison, "differences"), "host", get(base, "host"), get(other, "host"));
    list_differences(get(comparison, "differences"), "config", get(base, "config"), get(other, "config"));
    list_settings_of_every_end(get(comparison, "differences"), base, other);
    list_differences(get(comparison, "differences"), "path.verdict", get(get(base, "path"), "verdict"),
                     get(get(other, "path"), "verdict"));
    list_differences(get(comparison, "differences"), "qos", get(json_array_get(get(base, "qos"), 0), "summary"),
                     get(json_array_get(get(other, "qos"), 0), "summary"));
    return comparison;
}

json_t *comparison_make(const json_t *base, const json_t *other, const struct conditions *figures,
                        const struct conditions *limits, struct error *error)
{
    const char *test = get_text(base, "test"), *name;
    struct conditions all = {0};
    add_figures(&all, limits);
    add_figures(&all, figures);
    if (all.count == 0)
        add_usual_figures(&all, test);
    if (!text_is(test, get_text(other, "test")))
        refuse(error, "one is a %s test and the other a %s test; compare two of a kind", test, get_text(other, "test"));
    if (error_is_set(error) || !conditions_fit_test(&all, test, error))
        return NULL;
    json_t *subjects[] = {naming_subjects(base), naming_subjects(other)}, *row;
    unsigned differences = naming_differences(subjects[0]) | naming_differences(subjects[1]);
    json_t *rows[] = {naming_index(subjects[0], differences), naming_index(subjects[1], differences)};
    json_t *comparison = start_comparison(base, other);
    compare_rows(comparison, rows[0], rows[1], &all, limits);
    add_unused_limits(get(comparison, "checks"), rows[0], limits);
    json_object_foreach(rows[1], name, row)
        if (!get(rows[0], name))
            json_array_append_new(get(comparison, "only_new"), json_text(name));
    bool ok = text_is(get_text(other, "status"), "ok");
    if (limits->count && !ok)
        json_array_append_new(get(comparison, "checks"), json_pack("{ss ss sO* sb}", "row", "the new run", "condition",
                                                                   "ok", "found", get(other, "status"), "met", false));
    if (limits->count)
        put_text(comparison, "outcome", name_outcome(checks_count(get(comparison, "checks"))));
    for (size_t i = 0; i < 2; i++) {
        json_decref(rows[i]);
        json_decref(subjects[i]);
    }
    if (get_count(comparison, "tests") > 0 || (limits->count && !ok))
        return comparison;
    json_decref(comparison);
    refuse(error, "they have no row in common\n  run both with the same sizes and rates");
    return NULL;
}
