/* The parts of a median round trip, in words and as stacked bars. */
#include "results/html/plots/chart.h"
#include "results/page/sections/sections.h"

const struct part breakdown_parts[PART_COUNT] = {{"ddsweep", "ddsweep"},
                                                 {"path", "Kernel or memory path"},
                                                 {"wake_up", "Thread wake-up"},
                                                 {"middleware", "Middleware"}};

bool has_breakdown(const struct reading *reading)
{
    return json_is_object(get(reading->row, "explain"));
}

static const json_t *part_of(const struct reading *reading, const struct part *part)
{
    return get(get(reading->row, "explain"), part->key);
}

const char *part_text(struct arena *arena, const struct reading *reading, const struct part *part)
{
    const json_t *found = part_of(reading, part);
    double ns = signed_figure(found, "ns");
    if (!json_is_object(found))
        return "";
    if (json_is_true(get(found, "within_noise")))
        return say(arena, "noise (±%s)", time_text(arena, figure(found, "noise_ns")));
    return say(arena, "%s (%s %%)", time_text(arena, ns),
               number_text(arena, 100 * ns / figure(reading->latency, "p50"), 0));
}

static double length_of(const struct reading *reading, const struct part *part)
{
    return fmax(figure(part_of(reading, part), "ns"), 0);
}

static void write_bar(FILE *out, struct arena *arena, const struct reading *reading, const char *name, double longest)
{
    html_element(out, "<div class=\"bar\"><p><span>", name, "</span> ");
    html_element(out, "<b>", percentile_text(arena, reading->latency, "p50"), "</b></p>");
    html_element(out, "<svg role=\"img\" aria-label=\"The parts; the tables have the values\" data-name=\"", name,
                 "\">");
    double x = 0;
    for (size_t i = 0; i < PART_COUNT; i++) {
        const struct part *part = &breakdown_parts[i];
        double width = 100 * length_of(reading, part) / longest;
        if (width <= 0)
            continue;
        fprintf(out, "<rect class=\"part p%zu%s\" x=\"%.2f%%\" width=\"%.2f%%\" height=\"100%%\">", i,
                json_is_true(get(part_of(reading, part), "within_noise")) ? " noise" : "", x, width);
        html_element(out, "<title>", join(arena, part->name, ": ", part_text(arena, reading, part)), "</title></rect>");
        if (width >= 6)
            fprintf(out, "<text x=\"%.2f%%\" y=\"50%%\" dy=\"4\">%c</text>", x + width / 2, part->name[0]);
        x += width;
    }
    fputs("</svg></div>\n", out);
}

static void write_bars(struct document *document, struct selection readings)
{
    struct arena *arena = document->arena;
    unsigned named = varying(readings) | BY(FACET_SIZE);
    double longest = 1;
    for (size_t i = 0; i < readings.count; i++) {
        double sum = 0;
        for (size_t part = 0; part < PART_COUNT; part++)
            sum += length_of(readings.items[i], &breakdown_parts[part]);
        longest = fmax(longest, sum);
    }
    FILE *out =
        figure_begin(document, join(arena, readings.items[0]->source->group, ": ", "Parts of the median round trip"),
                     describe(arena, readings.items[0], (BY_FACETS | BY_RESULT) & ~named));
    for (size_t i = 0; i < readings.count; i++)
        write_bar(out, arena, readings.items[i], describe(arena, readings.items[i], named), longest);
    fputs("<ul class=\"legend\">", out);
    for (size_t i = 0; i < PART_COUNT; i++)
        fprintf(out, "<li><i class=\"p%zu\">%c</i><span>%s</span></li>", i, breakdown_parts[i].name[0],
                breakdown_parts[i].name);
    fputs("</ul>\n<p class=\"note\">An outlined part is within the noise. A part that came out negative is not drawn, "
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
