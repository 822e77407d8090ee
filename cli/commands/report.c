/* `ddsweep report` and `ddsweep compare`, which work on saved results. */
#include "results/tuning/report.h"
#include "base/io/output.h"
#include "cli/commands/commands.h"
#include "cli/config/file_options.h"
#include "cli/output/result_output.h"
#include "results/compare/comparison.h"
#include "results/model/series.h"
#include "results/model/shape.h"
#include "results/text/series_text.h"
#include "results/text/text.h"

#define NAME_TWO                                                                                                       \
    "name two results: ddsweep compare BASE.json NEW.json\n  or one series, to compare its first variant with the "    \
    "others"

/* Results of tune have a page of their own, and no rows to export or judge. */
static bool fits_tuning_page(const json_t *result, const struct arguments *arguments)
{
    return result_is_tuning(result) && arguments->command == REPORT && !is_given(arguments, OPTION_CSV) &&
           !is_given(arguments, OPTION_HLOG) && !is_given(arguments, OPTION_REQUIRE);
}

/* A file without a label gets its name. Files whose labels would be equal get their paths. */
static void give_labels(json_t *documents, const struct arguments *arguments)
{
    json_t *uses = json_object(), *document;
    size_t i;
    json_array_foreach(documents, i, document) {
        const char *name = basename(arguments->operands[i]), *ending = strrchr(name, '.');
        char stem[256];
        TEXT_FORMAT(stem, "%.*s", (int)(ending && text_is(ending, ".json") ? (size_t)(ending - name) : strlen(name)),
                    name);
        if (!get_text(document, FIELD_LABEL)[0])
            put_text(document, FIELD_LABEL, stem);
        json_add_count(uses, get_text(document, FIELD_LABEL), 1);
    }
    json_array_foreach(documents, i, document)
        if (json_get_count(uses, get_text(document, FIELD_LABEL)) > 1)
            put_text(document, FIELD_LABEL, arguments->operands[i]);
    json_decref(uses);
}

/* The results of all the files. Among several series, a variant is named after its own as well. */
static json_t *all_results(const json_t *documents)
{
    json_t *all = json_array(), *document, *result;
    size_t i, j, series_count = 0;
    json_array_foreach(documents, i, document)
        series_count += is_series(document);
    json_array_foreach(documents, i, document) {
        json_t *results = series_results_with_skips(document);
        json_array_foreach(results, j, result)
            if (is_series(document) && series_count > 1)
                put(result, FIELD_LABEL,
                    json_sprintf("%s: %s", get_text(document, FIELD_LABEL), series_variant_name(document, result)));
        json_array_extend(all, results);
        json_decref(results);
    }
    return all;
}

/* Text tables and the histogram log need every figure; the other formats can mark a missing one. HTML and Markdown can
 * also mark one of the wrong type, so for those alone damage is only a warning. */
static void check_figures(json_t *result, const char *path, const struct arguments *arguments, bool prints,
                          struct error *error)
{
    struct error damage = {0};
    if (shape_check(result, prints || is_given(arguments, OPTION_HLOG) ? SHAPE_WHOLE : SHAPE_TYPES, &damage))
        return;
    error_prefix(&damage, "%s", path);
    bool only_pages = arguments->command == REPORT && !prints && !is_given(arguments, OPTION_REQUIRE);
    for (enum option_id id = OPTION_HTML; id <= OPTION_JUNIT; id++)
        only_pages &= !is_given(arguments, id) || id == OPTION_HTML || id == OPTION_MARKDOWN;
    if (!only_pages) {
        refuse(error, "%s", damage.text);
        return;
    }
    damage.text[strcspn(damage.text, "\n")] = '\0';
    fprintf(stderr, "ddsweep: warning: %s\n", damage.text);
    json_array_append_new(get(result, FIELD_WARNINGS), json_text(damage.text));
}

/* Each file's result or series. */
static json_t *load_all(const struct arguments *arguments, bool any_kind, bool prints, struct error *error)
{
    json_t *documents = json_array();
    size_t count = 0;
    for (size_t i = 0, j; i < arguments->operand_count && !error_is_set(error); i++) {
        json_t *document = series_load(arguments->operands[i], error);
        json_t *results = document ? series_results(document) : NULL, *result;
        json_array_foreach(results, j, result) {
            char name[PATH_MAX + 32];
            TEXT_COPY(name, arguments->operands[i]);
            if (is_series(document))
                TEXT_APPEND(name, ": results[%zu]", j);
            if (!any_kind && i > 0 && result_is_tuning(result) != result_is_tuning(json_array_get(documents, 0)))
                refuse(error, "a result of `tune` does not go with those of other tests; give them apart");
            else if (!any_kind && !result_is_measurement(result) && !fits_tuning_page(result, arguments))
                refuse(error, "%s is the result of `%s`, and this needs one of latency, throughput or market", name,
                       get_text(result, FIELD_TEST));
            else
                check_figures(result, name, arguments, prints, error);
        }
        count += json_array_size(results);
        if (count > MAX_OPERANDS && arguments->command == REPORT)
            refuse(error, "give at most %d results; each variant of a series is one", MAX_OPERANDS);
        json_decref(results);
        json_array_append_new(documents, document);
    }
    give_labels(documents, arguments);
    return documents;
}

/* A run that did not finish has not shown that it meets anything. */
static void require_ok(json_t *result, const char *whose, const char *status)
{
    if (!text_is(status, "ok"))
        json_array_append_new(get(result, FIELD_REQUIREMENTS),
                              json_pack("{ss ss ss sb}", FIELD_ROW->key, whose, FIELD_CONDITION->key, "ok",
                                        FIELD_FOUND->key, status, FIELD_MET->key, false));
}

static bool check_requirements(json_t *result, const struct arguments *arguments, struct error *error)
{
    struct conditions conditions;
    if (!file_options_read_conditions(arguments, OPTION_REQUIRE, get_text(result, FIELD_TEST), &conditions, error))
        return false;
    conditions_require(&conditions, result);
    require_ok(result, "the run", get_text(result, FIELD_STATUS));
    return true;
}

static void check_all_requirements(json_t *document, const struct arguments *arguments, struct error *error)
{
    json_t *results = series_results(document), *result;
    size_t i;
    json_array_foreach(results, i, result)
        if (!error_is_set(error))
            check_requirements(result, arguments, error);
    if (is_series(document)) /* it may have been stopped between two variants */
        require_ok(json_array_get(results, 0), "the series", series_status(document));
    json_decref(results);
}

static void print_saved(json_t *document, bool named)
{
    if (!is_series(document)) {
        text_print_saved(stdout, document, named);
        return;
    }
    series_text_print_variants(stdout, document, true);
    series_text_print_summary(stdout, document);
    if (named)
        putchar('\n');
}

int command_report(const struct arguments *arguments, struct error *error)
{
    bool writes = false, judges = is_given(arguments, OPTION_REQUIRE);
    for (enum option_id id = OPTION_HTML; id <= OPTION_JUNIT; id++)
        writes |= is_given(arguments, id);
    if (arguments->operand_count == 0)
        refuse(error, "name the results: ddsweep report RESULT.json...\n  a test saves one with --json FILE");
    if (error_is_set(error) || !file_options_check_outputs(arguments, error))
        return error->exit_code;
    json_t *documents = load_all(arguments, !writes && !judges, !writes, error), *document;
    size_t i;
    json_array_foreach(documents, i, document)
        if (judges)
            check_all_requirements(document, arguments, error);
    if (!error_is_set(error)) {
        json_t *results = all_results(documents);
        json_array_foreach(documents, i, document)
            if (!writes)
                print_saved(document, json_array_size(documents) > 1);
        if (!writes && json_array_size(documents) > 1)
            series_text_print_rivals(stdout, results);
        result_output_write(results, arguments, error);
        if (judges && writes)
            result_output_warn(results);
        if (judges)
            result_output_judge(results, arguments, error);
        json_decref(results);
    }
    json_decref(documents);
    return error->exit_code;
}

static bool read_figures(const struct arguments *arguments, struct conditions *figures, struct error *error)
{
    figures->count = 0;
    for (const char *text = text_of(arguments, OPTION_FIGURES); text;) {
        if (figures->count == MAX_CONDITIONS)
            return refuse(error, "--figures: give at most %d", MAX_CONDITIONS);
        struct label name;
        struct figure *figure = &figures->each[figures->count++].figure;
        TEXT_FORMAT(name.text, "%.*s", (int)strcspn(text, ","), text);
        if (!figure_parse(text_trim(name.text), figure, error) ||
            (figure->kind == FIGURE_COUNT && !refuse(error, "a count has no ratio; bound it with --require"))) {
            error_prefix(error, "--figures");
            return false;
        }
        text = strchr(text, ',') ? strchr(text, ',') + 1 : NULL;
    }
    return true;
}

/* The checks in the form of a result's requirements. Under --strict, an inconclusive one has failed. */
static json_t *as_suites(const json_t *comparison, bool strict)
{
    json_t *checks = json_deep_copy(get(comparison, FIELD_CHECKS)), *check;
    size_t i;
    json_array_foreach(checks, i, check) {
        if (!json_is_null(get(check, FIELD_MET)))
            continue;
        put(check, FIELD_FOUND, json_sprintf("inconclusive: %s", get_text(check, FIELD_FOUND)));
        if (strict)
            put(check, FIELD_MET, json_false());
    }
    return json_pack("[{ss so}]", FIELD_LABEL->key, "compare", FIELD_REQUIREMENTS->key, checks);
}

static void judge_comparison(const json_t *comparison, const struct arguments *arguments, struct error *error)
{
    struct check_counts counts = checks_count(get(comparison, FIELD_CHECKS));
    json_t *suites = json_pack("[{sO}]", FIELD_REQUIREMENTS->key, get(comparison, FIELD_CHECKS));
    result_output_judge(suites, arguments, error);
    if (counts.inconclusive) {
        struct error doubt = {0};
        TEXT_FORMAT(doubt.text, "--fail-if could not judge %zu of %zu checks, which are inconclusive",
                    counts.inconclusive, counts.total);
        result_output_list_checks(suites, json_null(), &doubt);
        error_hint(&doubt, "run both tests with --repeat 5 or more, on a quiet host");
        if (is_given(arguments, OPTION_STRICT) && !error_is_set(error))
            error_set(error, EXIT_THRESHOLD, "%s", doubt.text);
        else
            fprintf(stderr, "ddsweep: warning: %s\n", doubt.text);
    }
    json_decref(suites);
}

static void output_comparison(json_t *comparison, const json_t *sides, const struct arguments *arguments,
                              struct error *error)
{
    json_t *suites = as_suites(comparison, is_given(arguments, OPTION_STRICT));
    json_t *documents = json_pack("[O]", comparison), *results = all_results(sides);
    if (file_options_print_tables(arguments))
        comparison_print(stdout, comparison);
    fflush(stdout);
    for (enum option_id id = OPTION_JSON; id <= OPTION_JUNIT; id++) {
        const char *path = text_of(arguments, id);
        if (path && (id == OPTION_HTML || id == OPTION_MARKDOWN))
            result_output_write_comparison(id, path, results, comparison, error);
        else if (path)
            result_output_write_as(id, path, id == OPTION_JSON ? documents : suites, NULL, error);
    }
    judge_comparison(comparison, arguments, error);
    json_decref(results);
    json_decref(documents);
    json_decref(suites);
}

/* A series by itself is compared with its first variant, which becomes the base. */
static void split_series(json_t *documents, struct error *error)
{
    json_t *series = json_array_get(documents, 0), *results = get(series, FIELD_RESULTS);
    if (!is_series(series) || json_array_size(results) < 2) {
        refuse(error, NAME_TWO);
        return;
    }
    json_array_insert(documents, 0, json_array_get(results, 0));
    json_array_remove(results, 0);
}

int command_compare(const struct arguments *arguments, struct error *error)
{
    struct conditions figures, limits;
    if (arguments->operand_count == 0)
        refuse(error, NAME_TWO);
    if (is_given(arguments, OPTION_JUNIT) && !is_given(arguments, OPTION_FAIL_IF))
        refuse(error, "--junit has no check to report without --fail-if");
    if (is_given(arguments, OPTION_STRICT) && !is_given(arguments, OPTION_FAIL_IF))
        refuse(error, "--strict has no check to be strict about without --fail-if");
    if (error_is_set(error) || !file_options_check_outputs(arguments, error) ||
        !read_figures(arguments, &figures, error) ||
        !file_options_read_conditions(arguments, OPTION_FAIL_IF, NULL, &limits, error))
        return error->exit_code;
    json_t *documents = load_all(arguments, false, false, error), *comparison = NULL;
    if (!error_is_set(error) && arguments->operand_count == 1)
        split_series(documents, error);
    if (!error_is_set(error)) {
        comparison =
            comparison_make(json_array_get(documents, 0), json_array_get(documents, 1), &figures, &limits, error);
        if (!comparison && arguments->operand_count == 2)
            error_prefix(error, "%s and %s", arguments->operands[0], arguments->operands[1]);
    }
    if (comparison)
        output_comparison(comparison, documents, arguments, error);
    json_decref(comparison);
    json_decref(documents);
    return error->exit_code;
}
