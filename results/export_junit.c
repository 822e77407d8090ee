#include "base/text.h"
#include "results/exports.h"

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

static void write_case(FILE *out, const char *suite, const json_t *check)
{
    const json_t *met = get(check, "met");
    fputs("    <testcase classname=\"", out);
    write_escaped(out, suite);
    fputs("\" name=\"", out);
    write_escaped(out, get_text(check, "row"));
    fputs(": ", out);
    write_escaped(out, get_text(check, "condition"));
    fputs(json_is_true(met)    ? "\"><system-out>"
          : json_is_false(met) ? "\"><failure message=\""
                               : "\"><skipped message=\"",
          out);
    write_escaped(out, get_text(check, "found"));
    fputs(json_is_true(met) ? "</system-out></testcase>\n" : "\"/></testcase>\n", out);
}

static void write_suite(FILE *out, const json_t *result)
{
    json_t *checks = json_array(), *check;
    bool ok = text_is(get_text(result, "status"), "ok");
    if (get(result, "status"))
        json_array_append_new(checks, json_pack("{ss ss ss sb}", "row", "the run", "condition", "completes", "found",
                                                get_text(result, ok ? "status" : "error"), "met", ok));
    json_array_extend(checks, get(result, "requirements"));
    size_t i, failures = 0, skipped = 0;
    json_array_foreach(checks, i, check) {
        failures += json_is_false(get(check, "met"));
        skipped += !json_is_boolean(get(check, "met"));
    }
    fputs("  <testsuite name=\"", out);
    write_escaped(out, get_text(result, "label"));
    fprintf(out, "\" tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"%zu\">\n", json_array_size(checks), failures,
            skipped);
    json_array_foreach(checks, i, check)
        write_case(out, get_text(result, "label"), check);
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
