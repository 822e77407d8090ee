#include "results/model/series.h"

#include "base/text.h"

#include <limits.h>

json_t *series_new(json_t *results, json_t *skipped)
{
    return json_pack("{si ss sO sO}", FIELD_FORMAT->key, RESULT_FORMAT, FIELD_TEST->key, "series",
                     FIELD_SKIPPED_VARIANTS->key, skipped, FIELD_RESULTS->key, results);
}

void series_add_skipped(json_t *skipped, const char *label, const char *why)
{
    json_array_append_new(skipped,
                          json_pack("{so so}", FIELD_LABEL->key, json_text(label), FIELD_WHY->key, json_text(why)));
}

bool is_series(const json_t *document)
{
    return text_is(get_text(document, FIELD_TEST), "series");
}

const char *series_test(const json_t *document)
{
    return get_text(is_series(document) ? json_array_get(get(document, FIELD_RESULTS), 0) : document, FIELD_TEST);
}

const char *series_status(const json_t *document)
{
    const char *own = get_text(document, FIELD_STATUS);
    if (!is_series(document) || (own[0] && !text_is(own, "ok")))
        return own;
    size_t i;
    const json_t *result;
    json_array_foreach(get(document, FIELD_RESULTS), i, result)
        if (!text_is(get_text(result, FIELD_STATUS), "ok"))
            return get_text(result, FIELD_STATUS);
    return "ok";
}

const char *series_variant_name(const json_t *series, const json_t *result)
{
    const char *label = get_text(result, FIELD_LABEL);
    const char *first = get_text(json_array_get(get(series, FIELD_RESULTS), 0), FIELD_LABEL),
               *colon = strrchr(first, ':');
    if (!colon || colon[1] != ' ' || !get(result, FIELD_PLAN))
        return label;
    size_t length = (size_t)(colon - first) + 2;
    return strncmp(label, first, length) == 0 && label[length] ? label + length : label;
}

/* Variants are named and paired by their labels, so a file that was put together by hand gets some. */
static void label_uniquely(json_t *results)
{
    json_t *taken = json_object(), *result;
    size_t i;
    json_array_foreach(results, i, result) {
        if (!get_text(result, FIELD_LABEL)[0])
            put(result, FIELD_LABEL, json_sprintf("#%zu", i + 1));
        while (json_object_get(taken, get_text(result, FIELD_LABEL)))
            put(result, FIELD_LABEL, json_sprintf("%s #%zu", get_text(result, FIELD_LABEL), i + 1));
        json_object_set_new(taken, get_text(result, FIELD_LABEL), json_true());
    }
    json_decref(taken);
}

static bool check_series(const json_t *series, const char *path, struct error *error)
{
    json_t *results = get(series, FIELD_RESULTS), *result;
    size_t i, rows = 0;
    if (get_number(series, FIELD_FORMAT) < 1 || json_array_size(results) == 0)
        return refuse(error, "%s is a series without a format or without results\n  give a file that --json wrote",
                      path);
    if (json_array_size(results) > MAX_SERIES_RESULTS)
        return refuse(error, "%s has more than %d results\n  divide the series", path, MAX_SERIES_RESULTS);
    json_array_foreach(results, i, result) {
        char name[PATH_MAX + 32];
        TEXT_FORMAT(name, "%s: results[%zu]", path, i);
        if (!result_check(result, name, error))
            return false;
        const char *test = get_text(result, FIELD_TEST);
        if (!result_is_measurement(result) || !text_is(test, get_text(json_array_get(results, 0), FIELD_TEST)))
            return refuse(
                error, "%s is the result of `%s`\n  a series holds latency, throughput or market tests, all of a kind",
                name, test);
        rows += json_array_size(get(result, FIELD_ROWS)) + json_array_size(get(result, FIELD_SEARCHES));
    }
    if (rows > MAX_RESULT_ROWS)
        return refuse(error, "%s has more than %d rows\n  divide the series", path, MAX_RESULT_ROWS);
    label_uniquely(results);
    return true;
}

json_t *series_load(const char *path, struct error *error)
{
    json_t *document = result_read_json(path, error);
    if (!document)
        return NULL;
    bool is_known_series = is_series(document) && get_number(document, FIELD_FORMAT) <= RESULT_FORMAT;
    if (is_known_series ? check_series(document, path, error) : result_check(document, path, error))
        return document;
    json_decref(document);
    return NULL;
}

json_t *series_results(json_t *document)
{
    return is_series(document) ? json_copy(get(document, FIELD_RESULTS)) : json_pack("[O]", document);
}

json_t *series_results_with_skips(json_t *document)
{
    if (!is_series(document))
        return series_results(document);
    json_t *copies = json_array(), *skips = json_array(), *each;
    size_t i;
    json_array_foreach(get(document, FIELD_SKIPPED_VARIANTS), i, each)
        if (i < MAX_SERIES_RESULTS)
            json_array_append_new(skips, json_sprintf("the variant '%s' was skipped: %s", get_text(each, FIELD_LABEL),
                                                      get_text(each, FIELD_WHY)));
    json_array_foreach(get(document, FIELD_RESULTS), i, each) {
        json_t *copy = json_copy(each), *warnings = json_copy(skips);
        json_array_extend(warnings, get(each, FIELD_WARNINGS));
        put(copy, FIELD_WARNINGS, warnings);
        json_array_append_new(copies, copy);
    }
    json_decref(skips);
    return copies;
}
