#include "base/text.h"
#include "results/compare/conditions.h"
#include "results/export/exports.h"

/* XML has no way to write most control characters, or U+FFFE and U+FFFF. */
static void write_escaped(FILE *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&\"'\n\r\t", *text)) {
            fprintf(out, "&#%d;", *text);
        } else if (strncmp(text, "\xef\xbf\xbe", 3) == 0 || strncmp(text, "\xef\xbf\xbf", 3) == 0) {
            fputc('?', out);
            text += 2;
        } else {
            fputc((unsigned char)*text < ' ' ? '?' : *text, out);
        }
    }
}

/* GitLab shows a failure's body and not its message, so the body says it all. */
static void write_failure(FILE *out, const json_t *check)
{
    fputs("<failure message=\"", out);
    write_escaped(out, get_text(check, FIELD_FOUND));
    fputs("\">", out);
    write_escaped(out, get_text(check, FIELD_ROW));
    fputs(": wanted ", out);
    write_escaped(out, get_text(check, get(check, FIELD_WANTED) ? FIELD_WANTED : FIELD_CONDITION));
    fputs(", and found ", out);
    write_escaped(out, get_text(check, FIELD_FOUND));
    fputs("</failure>", out);
}

static void write_case(FILE *out, const char *suite, const json_t *check)
{
    const json_t *met = get(check, FIELD_MET);
    fputs("    <testcase classname=\"", out);
    write_escaped(out, suite);
    fputs("\" name=\"", out);
    write_escaped(out, get_text(check, FIELD_ROW));
    fputs(": ", out);
    write_escaped(out, get_text(check, FIELD_CONDITION));
    fputs("\">", out);
    if (json_is_false(met)) {
        write_failure(out, check);
    } else if (json_is_true(met)) {
        fputs("<system-out>", out);
        write_escaped(out, get_text(check, get(check, FIELD_WARNING) ? FIELD_WARNING : FIELD_FOUND));
        fputs("</system-out>", out);
    } else {
        fputs("<skipped message=\"", out);
        write_escaped(out, get_text(check, FIELD_FOUND));
        fputs("\">", out);
        write_escaped(out, get_text(check, FIELD_FOUND));
        fputs("</skipped>", out);
    }
    fputs("</testcase>\n", out);
}

static void write_suite(FILE *out, const json_t *result)
{
    json_t *checks = json_array(), *check;
    bool ok = text_is(get_text(result, FIELD_STATUS), "ok");
    if (get(result, FIELD_STATUS))
        json_array_append_new(checks, json_pack("{ss ss ss ss sb}", FIELD_ROW->key, "the run", FIELD_CONDITION->key,
                                                "completes", FIELD_WANTED->key, "it to complete", FIELD_FOUND->key,
                                                get_text(result, ok ? FIELD_STATUS : FIELD_ERROR), FIELD_MET->key, ok));
    json_array_extend(checks, get(result, FIELD_REQUIREMENTS));
    struct check_counts counts = checks_count(checks);
    size_t i;
    fputs("  <testsuite name=\"", out);
    write_escaped(out, get_text(result, FIELD_LABEL));
    fprintf(out, "\" tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"%zu\">\n", counts.total, counts.failed,
            counts.inconclusive);
    json_array_foreach(checks, i, check)
        write_case(out, get_text(result, FIELD_LABEL), check);
    fputs("  </testsuite>\n", out);
    json_decref(checks);
}

void export_junit(FILE *out, const json_t *results)
{
    size_t i;
    const json_t *result;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n", out);
    json_array_foreach(results, i, result)
        write_suite(out, result);
    fputs("</testsuites>\n", out);
}
