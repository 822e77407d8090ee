/* What `compare` found, on the page of its results. */
#include "results/compare/comparison.h"
#include "results/page/sections/sections.h"

const char *changes_summary(struct arena *arena, const json_t *comparison)
{
    size_t slower = comparison_count(comparison, "slower"), faster = comparison_count(comparison, "faster"),
           unclear = comparison_count(comparison, "cannot tell");
    if (slower + faster + unclear == 0)
        return "The differences have not been tested for significance, which needs repetitions on both sides, such as "
               "--repeat 5.";
    return say(arena, "Of %s compared with '%s': %zu slower, %zu faster, and %zu within the noise.",
               count_text(arena, (double)json_array_size(get(comparison, FIELD_ROWS)), "figure"),
               get_text(get(comparison, FIELD_BASE), FIELD_LABEL), slower, faster, unclear);
}

struct cell changes_checks(struct arena *arena, const json_t *comparison)
{
    struct check_counts checks = checks_count(get(comparison, FIELD_CHECKS));
    if (checks.total == 0)
        return (struct cell){""};
    enum tone tone = checks.inconclusive ? TONE_DOUBT : TONE_GOOD;
    return (struct cell){say(arena, "Checks: %zu passed, %zu failed, %zu inconclusive.", checks.passed, checks.failed,
                             checks.inconclusive),
                         checks.failed ? TONE_BAD : tone};
}

static enum tone tone_of(const char *verdict)
{
    if (text_is(verdict, "faster"))
        return TONE_GOOD;
    if (text_is(verdict, "slower"))
        return TONE_BAD;
    return text_is(verdict, "missing") ? TONE_DOUBT : TONE_PLAIN;
}

static void write_rows(struct document *document)
{
    static const struct column columns[] = {{"Row", .field = FIELD_ROW},
                                            {"Figure", .field = FIELD_FIGURE},
                                            {"Verdict"},
                                            {.group = comparison_columns},
                                            {0}};
    struct table table = table_new(document->arena, FORM_PAGE, columns);
    const json_t *comparison = document->comparison, *each;
    const char *only_new = "";
    size_t i;
    table.caption =
        say(document->arena, "The base is '%s', and the new is '%s'. Figures are geometric means over the repetitions.",
            get_text(get(comparison, FIELD_BASE), FIELD_LABEL), get_text(get(comparison, FIELD_NEW), FIELD_LABEL));
    json_array_foreach(get(comparison, FIELD_ROWS), i, each) {
        table_add_row(&table, (struct record){each});
        table_put_verdict(&table, get_text(each, FIELD_VERDICT), tone_of(get_text(each, FIELD_VERDICT)));
        if (json_is_number(get(each, FIELD_LOW)))
            table_note(
                &table,
                "The intervals hold together with 95 % confidence, if the host did not change between the runs.");
    }
    json_array_foreach(get(comparison, FIELD_ONLY_NEW), i, each)
        only_new = join(document->arena, only_new, "; ", json_string_value(each));
    if (only_new[0])
        table_note(&table, say(document->arena, "Only in the new: %s.", only_new));
    document_table(document, &table);
}

static void write_checks(struct document *document)
{
    static const struct column columns[] = {{"Verdict"},
                                            {"Row", .field = FIELD_ROW},
                                            {"Condition", .field = FIELD_CONDITION},
                                            {"Found", .field = FIELD_FOUND},
                                            {0}};
    const struct {
        const json_t *met;
        struct cell cell;
    } outcomes[] = {{json_false(), {"failed", TONE_BAD}},
                    {json_null(), {"inconclusive", TONE_DOUBT}},
                    {json_true(), {"passed", TONE_GOOD}}};
    struct table table = table_new(document->arena, FORM_PAGE, columns);
    table.title = "Checks";
    for (size_t outcome = 0, i; outcome < COUNT_OF(outcomes); outcome++) {
        const json_t *check;
        json_array_foreach(get(document->comparison, FIELD_CHECKS), i, check) {
            if (!json_equal(get(check, FIELD_MET), outcomes[outcome].met))
                continue;
            table_add_row(&table, (struct record){check});
            table_put_verdict(&table, outcomes[outcome].cell.text, outcomes[outcome].cell.tone);
        }
    }
    document_table(document, &table);
}

void write_changes(struct document *document)
{
    document_section(document, "Changes");
    write_rows(document);
    write_checks(document);
}
