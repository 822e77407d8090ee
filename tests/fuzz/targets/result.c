/* A saved result: as a baseline, pooled, judged, compared, and through every writer. */
#include "base/random.h"
#include "results/compare/comparison.h"
#include "results/export/exports.h"
#include "results/model/baseline.h"
#include "results/model/merge.h"
#include "results/model/series.h"
#include "results/model/shape.h"
#include "results/page/page.h"
#include "results/text/outcome.h"
#include "results/text/series_text.h"
#include "results/text/text.h"
#include "tests/fuzz/given.h"

static void compare(FILE *out, json_t *base, json_t *other)
{
    struct conditions limits = {0};
    REQUIRE(conditions_parse(&limits, "p99>+10%", true, &(struct error){0}));
    for (int judges = 0; judges < 2; judges++) {
        struct error error = {0};
        json_t *comparison =
            comparison_make(base, other, &(struct conditions){0}, judges ? &limits : &(struct conditions){0}, &error);
        if (judged(comparison != NULL, &error)) {
            json_t *results = series_results(base), *others = series_results(other);
            json_array_extend(results, others);
            comparison_print(out, comparison);
            page_write_comparison(out, false, results, comparison);
            json_decref(others);
            json_decref(results);
        }
        json_decref(comparison);
    }
}

static void write_checked(FILE *out, json_t *results)
{
    json_t *result = json_array_get(results, 0);
    struct conditions bounds = {0};
    if (!shape_check(result, SHAPE_TYPES, &(struct error){0}))
        return;
    compare(out, result, result);
    export_csv(out, results);
    export_junit(out, results);
    if (shape_check(result, SHAPE_WHOLE, &(struct error){0})) {
        text_print_saved(out, result, false);
        text_print_overview(out, results);
        export_hlog(out, results);
        /* As when a plan goes on from its saved runs. */
        json_t *runs = json_pack("[oo]", json_deep_copy(result), json_deep_copy(result)), *pooled = merge_results(runs);
        compare(out, pooled, result);
        json_array_append_new(results, pooled);
        outcome_print_several(out, results);
        json_decref(runs);
    }
    REQUIRE(conditions_parse(&bounds, "p99<1ms,lost=0,rate>1,image_time<1s", false, &(struct error){0}));
    conditions_require(&bounds, result);
}

static void use_as_baseline(const char *path, const json_t *config)
{
    struct notes warnings = {0};
    struct error error = {0};
    json_t *rows = baseline_load(path, config, &warnings, &error);
    if (judged(rows != NULL, &error))
        baseline_find(rows, 16, "best-effort");
    json_decref(rows);
    notes_free(&warnings);
}

static void use_series(json_t *series)
{
    FILE *out = fopen("/dev/null", "we");
    json_t *results = series_results_with_skips(series), *result;
    bool typed = true, whole = true;
    size_t i;
    json_array_foreach(results, i, result) {
        typed &= shape_check(result, SHAPE_TYPES, &(struct error){0});
        whole &= shape_check(result, SHAPE_WHOLE, &(struct error){0});
    }
    page_write_html(out, results, NULL);
    if (typed)
        compare(out, series, series);
    if (whole) {
        series_text_print_variants(out, series, true);
        series_text_print_summary(out, series);
    }
    json_decref(results);
    fclose(out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct given_file file = given_file(data, size);
    struct error error = {0};
    json_t *result = series_load(file.path, &error);
    if (is_series(result)) {
        use_series(result);
        json_decref(result);
    } else if (judged(result != NULL, &error)) {
        const char *test = get_text(result, FIELD_TEST);
        FILE *out = fopen("/dev/null", "we");
        json_t *results = json_pack("[o]", result);
        if (text_is(test, "latency"))
            use_as_baseline(file.path, get(result, FIELD_CONFIG));
        if (text_is(test, "tune")) {
            text_print_saved(out, result, false);
            page_write_html(out, results, NULL);
            page_write_markdown(out, results, NULL);
        } else if (!text_is(test, "doctor") && !text_is(test, "jitter")) {
            write_checked(out, results);
            page_write_html(out, results, NULL);
            page_write_markdown(out, results, NULL);
        } else if (shape_check(result, SHAPE_WHOLE, &error)) {
            text_print_saved(out, result, false);
        }
        json_decref(results);
        fclose(out);
    }
    close(file.descriptor);
    return 0;
}

static json_t *odd_value(uint64_t *seed)
{
    static const char *const odd[] = {"null",
                                      "true",
                                      "false",
                                      "\"\"",
                                      "\"x\"",
                                      "[]",
                                      "{}",
                                      "[{}]",
                                      "-1",
                                      "0",
                                      "1",
                                      "2",
                                      "0.5",
                                      "1e-300",
                                      "1e9",
                                      "1e15",
                                      "1e18",
                                      "1e308",
                                      "-1e308",
                                      "999999999999999999",
                                      "9223372036854775807",
                                      "-9223372036854775808"};
    if (random_next(seed) % 8)
        return json_loads(odd[random_next(seed) % COUNT_OF(odd)], JSON_DECODE_ANY, NULL);
    /* Long enough to be cut, perhaps within a character. */
    char text[700] = "x";
    for (uint64_t count = random_next(seed) % 300; count > 0; count--)
        TEXT_APPEND(text, "é");
    return json_string(text + random_next(seed) % 2);
}

/* Lists each place that holds a value, as [container, key or index, value]. */
static void list_places(json_t *container, json_t *places)
{
    size_t i;
    const char *key;
    json_t *value;
    json_array_foreach(container, i, value) {
        json_array_append_new(places, json_pack("[OIO]", container, (json_int_t)i, value));
        list_places(value, places);
    }
    json_object_foreach(container, key, value) {
        json_array_append_new(places, json_pack("[OsO]", container, key, value));
        list_places(value, places);
    }
}

static void change(const json_t *places, uint64_t *seed)
{
    const json_t *place = json_array_get(places, random_next(seed) % json_array_size(places)),
                 *other = json_array_get(places, random_next(seed) % json_array_size(places));
    json_t *container = json_array_get(place, 0), *name = json_array_get(place, 1);
    size_t index = (size_t)json_integer_value(name);
    uint64_t way = random_next(seed) % 8;
    if (way == 0 && json_is_array(container))
        json_array_remove(container, index);
    else if (way == 0)
        json_object_del(container, json_string_value(name));
    else if (way < 4 && json_is_array(container))
        json_array_append_new(container, json_deep_copy(json_array_get(place, 2)));
    else if (json_is_array(container))
        json_array_set_new(container, index, odd_value(seed));
    else
        json_object_set_new(container, json_string_value(json_array_get(way == 1 ? other : place, 1)),
                            way < 3 ? json_deep_copy(json_array_get(other, 2)) : odd_value(seed));
}

/* libFuzzer's own, which a replay lacks. */
__attribute__((weak)) size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);

/* Changing bytes would seldom get past the JSON parser, so this mostly changes values. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned int chance)
{
    uint64_t seed = chance;
    json_t *document = chance % 8 ? json_loadb((const char *)data, size, 0, NULL) : NULL, *places = json_array();
    list_places(document, places);
    for (uint64_t count = 1 + random_next(&seed) % 4; count > 0 && json_array_size(places); count--)
        change(places, &seed);
    size_t length = json_dumpb(document, NULL, 0, JSON_COMPACT);
    bool fits = length > 0 && length <= capacity;
    if (fits)
        json_dumpb(document, (char *)data, capacity, JSON_COMPACT);
    json_decref(places);
    json_decref(document);
    return fits ? length : LLVMFuzzerMutate(data, size, capacity);
}
