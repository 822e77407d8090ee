/* The parts of a median round trip, as stacked bars. */
#include "results/html/plots/chart.h"
#include "results/page/sections/sections.h"
#include "results/table/columns.h"

/* Of a bar on a phone. */
enum { PERCENT_FOR_A_LETTER = 6, PERCENT_FOR_A_NUMBER = 19 };

static bool has_breakdown(const struct reading *reading)
{
    return json_is_object(get(reading->row, FIELD_EXPLAIN));
}

static const json_t *part_of(const struct reading *reading, const struct column *part)
{
    return get(get(reading->row, FIELD_EXPLAIN), part->field);
}

static double length_of(const struct reading *reading, const struct column *part)
{
    return fmax(figure(part_of(reading, part), FIELD_NS), 0);
}

/* A narrow part has no room for its number, so all stand below the bar as well. */
static void write_numbers(FILE *out, struct arena *arena, const struct reading *reading)
{
    fputs("<ul class=\"legend\">", out);
    for (size_t i = 0; i < PART_COUNT; i++) {
        const struct column *part = &part_columns[i];
        const char *text = part_text(arena, part_of(reading, part), figure(reading->latency, FIELD_P50));
        if (!text[0])
            continue;
        fprintf(out, "<li><i class=\"p%zu\">%c</i>", i, part->page_heading[0]);
        html_element(out, "<span>", join(arena, part->page_heading, " ", text), "</span></li>");
    }
    fputs("</ul>", out);
}

static void write_bar(FILE *out, struct arena *arena, const struct reading *reading, const char *name, double longest)
{
    html_element(out, "<div class=\"bar\"><p><span>", name, "</span> ");
    html_element(out, "<b>", percentile_text(arena, reading->latency, FIELD_P50), "</b></p>");
    html_element(out, "<svg role=\"img\" aria-label=\"The parts; the tables have the values\" data-name=\"", name,
                 "\">");
    double x = 0;
    for (size_t i = 0; i < PART_COUNT; i++) {
        const struct column *part = &part_columns[i];
        double width = 100 * length_of(reading, part) / longest;
        if (width <= 0)
            continue;
        fprintf(out, "<rect class=\"part p%zu%s\" x=\"%.2f%%\" width=\"%.2f%%\" height=\"100%%\">", i,
                json_is_true(get(part_of(reading, part), FIELD_WITHIN_NOISE)) ? " noise" : "", x, width);
        const char *text = part_text(arena, part_of(reading, part), figure(reading->latency, FIELD_P50));
        html_element(out, "<title>", join(arena, part->page_heading, ": ", text), "</title></rect>");
        if (width >= PERCENT_FOR_A_LETTER)
            fprintf(out, "<text x=\"%.2f%%\" y=\"50%%\" dy=\"4\">%c %s</text>", x + width / 2, part->page_heading[0],
                    width >= PERCENT_FOR_A_NUMBER ? time_text(arena, length_of(reading, part)) : "");
        x += width;
    }
    fputs("</svg>", out);
    write_numbers(out, arena, reading);
    fputs("</div>\n", out);
}

static void write_bars(struct document *document, struct selection readings)
{
    struct arena *arena = document->arena;
    unsigned named = varying(readings) | BY(FACET_SIZE);
    double longest = 1;
    for (size_t i = 0; i < readings.count; i++) {
        double sum = 0;
        for (size_t part = 0; part < PART_COUNT; part++)
            sum += length_of(readings.items[i], &part_columns[part]);
        longest = fmax(longest, sum);
    }
    FILE *out =
        figure_begin(document, join(arena, readings.items[0]->source->group, ": ", "Parts of the median round trip"),
                     describe(arena, readings.items[0], (BY_FACETS | BY_RESULT) & ~named));
    for (size_t i = 0; i < readings.count; i++)
        write_bar(out, arena, readings.items[i], describe(arena, readings.items[i], named), longest);
    fputs("<p class=\"note\">An outlined part is within the noise. A part that came out negative is not drawn, "
          "so its bar is longer than the median.</p>\n</figure>\n",
          out);
}

void write_breakdown_plots(struct document *document)
{
    struct partition kinds =
        split(document->arena, keep(document->arena, document->readings.rows, has_breakdown), BY_KIND);
    document_section(document, "Where the time goes");
    for (size_t i = 0; i < kinds.count; i++)
        write_bars(document, kinds.parts[i]);
    figures_end(document);
}
