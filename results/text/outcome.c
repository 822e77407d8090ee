#include "results/text/outcome.h"

#include "base/number.h"
#include "base/text.h"
#include "results/compare/conditions.h"
#include "results/page/summary.h"
#include "results/table/figures.h"
#include "results/text/type_text.h"
#include "results/text/workload_text.h"

/* A provider or a hub has only its overall row. */
static bool served_nobody(const json_t *result)
{
    const char *role = get_text(result, FIELD_ROLE);
    const json_t *overall = json_array_get(get(result, FIELD_ROWS), 0);
    return (text_is(role, "provider") || text_is(role, "hub")) && get_count(overall, FIELD_IMAGES) == 0;
}

static void print_status(FILE *out, const json_t *result)
{
    const char *status = get_text(result, FIELD_STATUS);
    struct check_counts checks = checks_count(get(result, FIELD_REQUIREMENTS));
    if (!text_is(status, "ok") && json_is_true(get(result, FIELD_COMPLETE)))
        fputs("Test failed: the measurement finished, but a file could not be written.\n", out);
    else if (!text_is(status, "ok"))
        fprintf(out, "Test %s: these results are incomplete.\n", status);
    else if (checks.failed)
        fprintf(out, "Test finished, but %zu of %zu checks failed.\n", checks.failed, checks.total);
    else if (served_nobody(result))
        fputs("Test finished, but nothing was measured: no consumer took an item.\n", out);
    else
        fputs("Test successful!\n", out);
}

static void print_ratios(FILE *out, const json_t *result)
{
    json_t *ratios = json_object(), *row;
    const char *name, *separator = "";
    size_t i;
    json_array_foreach(get(result, FIELD_ROWS), i, row)
        json_object_set(ratios,
                        get(row, FIELD_PHASE) ? get_text(row, FIELD_PHASE)
                                              : size_label(get_count(row, FIELD_SIZE_BYTES)).text,
                        get(row, FIELD_COMPRESSION_RATIO));
    if (json_object_size(ratios))
        fprintf(out, "Compression by %s, as the sender's bytes before over after: ",
                get_text(get(result, FIELD_CONFIG), CONFIG_COMPRESSION_TYPE));
    json_object_foreach(ratios, name, row) {
        fprintf(out, "%s%s %.2f", separator, name, json_number_value(row));
        separator = ", ";
    }
    if (json_object_size(ratios))
        fputs(".\n", out);
    json_decref(ratios);
}

/* The plain tables mark a thin percentile with an asterisk. */
static void print_sentence(FILE *out, const char *sentence)
{
    for (const char *mark = strstr(sentence, THIN_MARK); mark; mark = strstr(sentence, THIN_MARK)) {
        fprintf(out, "%.*s*", (int)(mark - sentence), sentence);
        sentence = mark + strlen(THIN_MARK);
    }
    fprintf(out, "%s\n", sentence);
}

static void print_summary(FILE *out, struct summary summary)
{
    fputc('\n', out);
    for (size_t i = 0; i < summary.count; i++)
        print_sentence(out, summary.sentences[i]);
}

void outcome_print(FILE *out, const json_t *result)
{
    if (json_array_size(get(result, FIELD_ROWS)) == 0)
        return;
    struct arena arena = {0};
    print_summary(out, summary_of(&arena, result));
    arena_free(&arena);
    print_ratios(out, result);
    workload_print_answers(out, result);
    type_text_answer(out, result);
    print_status(out, result);
    const json_t *advice = get(result, FIELD_ADVICE);
    if (advice)
        fprintf(out, "\n%s:\n  %s\n", get_text(advice, FIELD_TEXT), get_text(advice, FIELD_COMMAND));
    fflush(out);
}

void outcome_print_several(FILE *out, const json_t *results)
{
    struct arena arena = {0};
    print_summary(out, summary_of_several(&arena, results));
    arena_free(&arena);
}
