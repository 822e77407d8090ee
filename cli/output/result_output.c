#include "cli/output/result_output.h"

#include "base/io/output.h"
#include "cli/config/file_options.h"
#include "cli/options/to_argv.h"
#include "results/export/exports.h"
#include "results/model/series.h"
#include "results/page/page.h"

void result_output_annotate(json_t *result, const struct arguments *arguments)
{
    struct conditions conditions;
    if (is_given(arguments, OPTION_LABEL))
        put_text(result, FIELD_LABEL, text_of(arguments, OPTION_LABEL));
    put(result, FIELD_COMMAND,
        is_given(arguments, OPTION_TYPED) ? json_text(text_of(arguments, OPTION_TYPED))
                                          : to_shell_command(to_argv_test(arguments, false)));
    if (file_options_read_conditions(arguments, OPTION_REQUIRE, NULL, &conditions, &(struct error){0}) &&
        conditions.count)
        conditions_require(&conditions, result);
}

static void write_format(enum option_id id, FILE *file, const json_t *results, const char *title)
{
    if (id == OPTION_HTML)
        page_write_html(file, results, title);
    else if (id == OPTION_MARKDOWN)
        page_write_markdown(file, results, title);
    else if (id == OPTION_CSV)
        export_csv(file, results);
    else if (id == OPTION_HLOG)
        export_hlog(file, results);
    else
        export_junit(file, results);
}

static void add_problem(const struct error *problem, struct error *error)
{
    if (error_is_set(problem) && error_is_set(error))
        error_hint(error, "also, %s", problem->text);
    else if (error_is_set(problem))
        fail(error, "%s", problem->text);
}

void result_output_write_as(enum option_id id, const char *path, const json_t *results, const char *title,
                            struct error *error)
{
    struct error problem = {0};
    struct output output;
    if (id == OPTION_JSON) {
        result_save(json_array_get(results, 0), path, &problem);
    } else if (output_open(&output, path, &problem)) {
        write_format(id, output.file, results, title);
        output_commit(&output, &problem);
    }
    add_problem(&problem, error);
}

void result_output_write_comparison(enum option_id id, const char *path, const json_t *results,
                                    const json_t *comparison, struct error *error)
{
    struct error problem = {0};
    struct output output;
    if (output_open(&output, path, &problem)) {
        page_write_comparison(output.file, id == OPTION_HTML, results, comparison);
        output_commit(&output, &problem);
    }
    add_problem(&problem, error);
}

void result_output_write(const json_t *results, const struct arguments *arguments, struct error *error)
{
    json_t *labelled = json_array(), *result;
    size_t i;
    json_array_foreach(results, i, result) {
        json_t *copy = json_copy(result);
        if (!get(copy, FIELD_LABEL))
            put_text(copy, FIELD_LABEL,
                     get_text(get(copy, FIELD_PATH), FIELD_TRANSPORT)[0]
                         ? get_text(get(copy, FIELD_PATH), FIELD_TRANSPORT)
                         : get_text(copy, FIELD_TEST));
        json_array_append_new(labelled, copy);
    }
    for (enum option_id id = OPTION_JSON; id <= OPTION_JUNIT; id++)
        if (text_of(arguments, id))
            result_output_write_as(id, text_of(arguments, id), id == OPTION_JSON ? results : labelled, NULL, error);
    json_decref(labelled);
}

void result_output_write_series(json_t *series, const struct arguments *arguments, struct error *error)
{
    json_t *whole = json_pack("[O]", series), *results = series_results_with_skips(series);
    for (enum option_id id = OPTION_JSON; id <= OPTION_JUNIT; id++)
        if (text_of(arguments, id))
            result_output_write_as(id, text_of(arguments, id), id == OPTION_JSON ? whole : results, NULL, error);
    json_decref(results);
    json_decref(whole);
}

void result_output_save(json_t *results, const struct arguments *arguments, struct error *error)
{
    bool valid = !error_is_set(error);
    result_output_write(results, arguments, error);
    if (valid && error_is_set(error))
        put_text(json_array_get(results, 0), FIELD_STATUS, "failed");
}

/* Among several results, each is named. */
static struct label prefix_of(const json_t *results, const json_t *result)
{
    struct label prefix = {""};
    if (json_array_size(results) > 1)
        TEXT_FORMAT(prefix.text, "%.60s, ", get_text(result, FIELD_LABEL));
    return prefix;
}

void result_output_warn(const json_t *results)
{
    size_t i, j;
    const json_t *result, *check;
    json_array_foreach(results, i, result)
        json_array_foreach(get(result, FIELD_REQUIREMENTS), j, check)
            if (get(check, FIELD_WARNING))
                fprintf(stderr, "ddsweep: warning: %s%s\n", prefix_of(results, result).text,
                        get_text(check, FIELD_WARNING));
}

void result_output_list_checks(const json_t *results, const json_t *met, struct error *error)
{
    enum { MAX_LISTED = 8 };
    size_t i, j, count = 0;
    const json_t *result, *check;
    json_array_foreach(results, i, result)
        json_array_foreach(get(result, FIELD_REQUIREMENTS), j, check)
            if (json_equal(get(check, FIELD_MET), met) && count++ < MAX_LISTED)
                error_hint(error, "%s%s: wanted %s, and found %s", prefix_of(results, result).text,
                           get_text(check, FIELD_ROW), get_text(check, FIELD_CONDITION), get_text(check, FIELD_FOUND));
    if (count > MAX_LISTED)
        error_hint(error, "...");
}

void result_output_judge(const json_t *results, const struct arguments *arguments, struct error *error)
{
    json_t *checks = json_array(), *result;
    size_t i;
    json_array_foreach(results, i, result)
        json_array_extend(checks, get(result, FIELD_REQUIREMENTS));
    struct check_counts counts = checks_count(checks);
    json_decref(checks);
    if (error_is_set(error))
        return;
    if (counts.failed) {
        error_set(error, EXIT_THRESHOLD, "%zu of %zu checks failed", counts.failed, counts.total);
        result_output_list_checks(results, json_false(), error);
    } else if (counts.passed && !counts.inconclusive && file_options_print_tables(arguments)) {
        printf(counts.passed == 1 ? "The check passed.\n" : "All %zu checks passed.\n", counts.passed);
    }
}
