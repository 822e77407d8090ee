#include "results/page/page.h"

#include "results/page/sections/sections.h"
#include "results/tuning/report.h"

static const char *default_title(const struct document *document)
{
    static const char *const tests[] = {"Latency", "Throughput", "Market data", "Messaging"};
    const struct readings *readings = &document->readings;
    enum test_kind test = readings->source_count ? readings->sources[0].test : OTHER_TEST;
    for (size_t i = 0; i < readings->source_count; i++)
        if (readings->sources[i].test != test)
            test = OTHER_TEST;
    if (document->comparison)
        return say(document->arena, "%s: %s, compared with %s", tests[test],
                   get_text(get(document->comparison, FIELD_NEW), FIELD_LABEL),
                   get_text(get(document->comparison, FIELD_BASE), FIELD_LABEL));
    if (readings->source_count == 1)
        return say(document->arena, "%s: %s", tests[test], readings->sources[0].label);
    return say(document->arena, "%s: %zu results", tests[test], readings->source_count);
}

static const char *subtitle_of(const struct document *document)
{
    const char *first = "", *last = "";
    for (size_t i = 0; i < document->readings.source_count; i++) {
        const char *started = get_text(document->readings.sources[i].result, FIELD_STARTED);
        const char *day = say(document->arena, "%.*s", (int)strspn(started, "0123456789-"), started);
        if (day[0] && (!first[0] || strcmp(day, first) < 0))
            first = day;
        if (strcmp(day, last) > 0)
            last = day;
    }
    return join(document->arena, "Measured with ddsweep", ", ",
                text_is(first, last) ? first : join(document->arena, first, " to ", last));
}

/* Every result has its CPU use, but a deadline or a load is the question that the user came with. */
static bool asks_about_a_workload(const struct readings *readings)
{
    for (size_t i = 0; i < readings->rows.count; i++)
        if (get(readings->rows.items[i]->row, FIELD_DEADLINE) || get(readings->rows.items[i]->row, FIELD_LOADS))
            return true;
    return false;
}

static void write_page(FILE *out, const struct format *format, const json_t *results, const char *title,
                       const json_t *comparison)
{
    if (result_is_tuning(json_array_get(results, 0))) {
        tuning_write_page(out, format, results);
        return;
    }
    struct arena arena = {0};
    struct document document = {out, format, &arena, readings_of(&arena, results), comparison};
    if (document.readings.source_count > 1)
        document.contests = contests_of(&arena, &document.readings);
    json_t *valid_title = title && title[0] ? json_text(title) : NULL;
    format->begin(out, valid_title ? json_string_value(valid_title) : default_title(&document), subtitle_of(&document));
    write_finding(&document);
    write_requirements(&document);
    if (comparison)
        write_changes(&document);
    else
        write_side_by_side(&document);
    bool leads = asks_about_a_workload(&document.readings);
    if (leads)
        write_workload(&document);
    write_paths(&document);
    if (document.readings.source_count == 1) /* that of several is long, and would push the plots out of sight */
        write_setup(&document);
    write_warnings(&document);
    write_overview(&document);
    if (format == &html_format) {
        write_plots(&document);
        write_breakdown_plots(&document);
    }
    if (document.readings.source_count > 1) {
        write_differences(&document);
        write_setup(&document);
    }
    if (!leads)
        write_workload(&document);
    write_tables(&document);
    write_losses(&document);
    write_settings(&document);
    write_hosts(&document);
    write_commands(&document);
    format->end(out);
    json_decref(valid_title);
    arena_free(&arena);
}

void page_write_html(FILE *out, const json_t *results, const char *title)
{
    write_page(out, &html_format, results, title, NULL);
}

void page_write_markdown(FILE *out, const json_t *results, const char *title)
{
    write_page(out, &markdown_format, results, title, NULL);
}

void page_write_comparison(FILE *out, bool as_html, const json_t *results, const json_t *comparison)
{
    write_page(out, as_html ? &html_format : &markdown_format, results, NULL, comparison);
}
