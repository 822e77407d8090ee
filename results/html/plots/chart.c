#include "results/html/plots/chart.h"

#include <stdlib.h>

/* The shaded bands up to the higher percentiles hide each other, so only this many lines get them all. With one line
 * more, only the lower band is drawn; with more still, none. The highest percentile then gets a plot of its own. */
enum { MOST_BANDED = 2 };

enum { MOST_UNFOLDED = 4, STEPS_ACROSS = 5, STEPS_UP = 9 };

/* One plot: some of a chart's lines, at one level or with bands. */
struct panel {
    const struct chart *chart;
    struct axis x, y;
    const struct line *lines;
    size_t count, level, top;
    size_t styles[MOST_LINES];
};

/* Makes room for one plot, or for a group of small ones that is folded away or shown as a whole. */
static FILE *make_room(struct document *document, size_t plots)
{
    FILE *out = document_content(document);
    if (!document->plots_are_folded && document->plots >= MOST_UNFOLDED) {
        document->format->fold(out, "More plots");
        document->plots_are_folded = true;
    }
    document->plots += plots;
    return out;
}

FILE *figure_begin(struct document *document, const char *title, const char *caption)
{
    FILE *out = make_room(document, 1);
    html_element(out, "<figure>\n<figcaption><h3>", title, "</h3>");
    html_element(out, "<p class=\"caption\">", caption, "</p></figcaption>\n");
    return out;
}

void figures_end(struct document *document)
{
    if (document->plots_are_folded)
        document->format->unfold(document->out);
}

static int by_number(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static bool choose_axes(struct arena *arena, struct panel *panel)
{
    const struct chart *chart = panel->chart;
    size_t count = 0;
    for (size_t i = 0; i < chart->count; i++)
        count += chart->lines[i].count;
    double *xs = arena_array(arena, count, sizeof *xs);
    struct range y = EMPTY_RANGE;
    count = 0;
    for (const struct line *line = chart->lines; line < chart->lines + chart->count; line++) {
        for (const struct dot *dot = line->dots; dot < line->dots + line->count; dot++) {
            xs[count++] = dot->x;
            for (size_t level = 0; level < LEVELS; level++)
                range_include(&y, dot->y[level]);
            range_include(&y, dot->spread.low);
            range_include(&y, dot->spread.high);
        }
    }
    if (isnan(y.low))
        return false;
    qsort(xs, count, sizeof *xs, by_number);
    if (chart->x == QUANTITY_NINES)
        panel->x = axis_of_nines(xs[count - 1]);
    else if (chart->x == QUANTITY_TIME)
        panel->x = axis_of_duration(xs[count - 1]);
    else if (chart->x == QUANTITY_RATE)
        panel->x = axis_logarithmic(chart->x, (struct range){xs[0], xs[count - 1]}, STEPS_ACROSS);
    else
        panel->x = axis_of_values(chart->x, xs, count);
    panel->y = y.high > 12 * y.low ? axis_logarithmic(chart->y, y, STEPS_UP) : axis_from_zero(chart->y, y.high);
    return true;
}

static void choose_styles(struct panel *panel)
{
    unsigned taken = 0;
    for (size_t i = 0; i < panel->count; i++) {
        size_t style = panel->lines[i].preferred_style % MOST_LINES;
        while (taken & 1U << style)
            style = (style + 1) % MOST_LINES;
        taken |= 1U << style;
        panel->styles[i] = style;
    }
}

static double across(const struct panel *panel, double x)
{
    return axis_percent(&panel->x, x);
}

static double down(const struct panel *panel, double y)
{
    return 100 - axis_percent(&panel->y, y);
}

static void write_axes(FILE *out, struct arena *arena, const struct panel *panel)
{
    for (size_t i = 0; i < panel->y.tick_count; i++) {
        double y = down(panel, panel->y.ticks[i]);
        fprintf(out, "<line class=\"rule\" x2=\"100%%\" y1=\"%.2f%%\" y2=\"%.2f%%\"/>", y, y);
        fprintf(out, "<text class=\"y\" x=\"-9\" y=\"%.2f%%\" dy=\"4\">%s</text>\n", y,
                axis_label(arena, &panel->y, panel->y.ticks[i]));
    }
    for (size_t i = 0; i < panel->x.tick_count; i++) {
        double x = across(panel, panel->x.ticks[i]);
        fprintf(out, "<line class=\"rule\" y2=\"100%%\" x1=\"%.2f%%\" x2=\"%.2f%%\"/>", x, x);
        fprintf(out, "<text x=\"%.2f%%\" y=\"100%%\" dy=\"19\">%s</text>\n", x,
                axis_label(arena, &panel->x, panel->x.ticks[i]));
    }
    fputs("<line class=\"base\" x2=\"100%\" y1=\"100%\" y2=\"100%\"/>", out);
    html_element(out, "<text x=\"50%\" y=\"100%\" dy=\"38\">", panel->chart->x_title, "</text>\n");
}

static void write_vertex(FILE *out, const struct panel *panel, const struct dot *dot, size_t level, bool *started)
{
    if (dot->apart)
        return;
    fprintf(out, "%c%.2f %.2f", *started ? 'L' : 'M', across(panel, dot->x), down(panel, dot->y[level]));
    *started = true;
}

/* The line through a level; or, with another level for `floor`, the band between the two. */
static void write_path(FILE *out, const struct panel *panel, const struct line *line, size_t level, size_t floor)
{
    fprintf(out, "<path class=\"%s\" d=\"", level == floor ? "line" : "band");
    for (size_t first = 0, end; first < line->count; first = end + 1) {
        bool started = false;
        for (end = first; end < line->count && !isnan(line->dots[end].y[level] + line->dots[end].y[floor]); end++)
            write_vertex(out, panel, &line->dots[end], level, &started);
        for (size_t i = end; level != floor && i > first; i--)
            write_vertex(out, panel, &line->dots[i - 1], floor, &started);
    }
    fputs("\"/>", out);
}

static bool is_hollow(const struct panel *panel, const struct dot *dot)
{
    return dot->apart || dot->thin[panel->level] || dot->thin[panel->top];
}

static void write_stem(FILE *out, const struct panel *panel, const char *class, double x, struct range y)
{
    if (!isnan(y.low + y.high))
        fprintf(out, "<line class=\"%s\" x1=\"%.2f%%\" x2=\"%.2f%%\" y1=\"%.2f%%\" y2=\"%.2f%%\"/>", class,
                across(panel, x), across(panel, x), down(panel, y.low), down(panel, y.high));
}

static void write_dot(FILE *out, const struct panel *panel, const struct dot *dot, size_t style, bool alone)
{
    if (alone && panel->top != panel->level)
        write_stem(out, panel, "stem", dot->x, (struct range){dot->y[panel->level], dot->y[panel->top]});
    if (panel->level == 0)
        write_stem(out, panel, "spread", dot->x, dot->spread);
    bool hollow = is_hollow(panel, dot);
    fprintf(out, "<use href=\"#m%zu\" class=\"dot%s%s\" x=\"%.2f%%\" y=\"%.2f%%\">", style, hollow ? " hollow" : "",
            dot->minor && !alone ? " minor" : "", across(panel, dot->x), down(panel, dot->y[panel->level]));
    html_element(out, "<title>", dot->tip, "</title></use>\n");
}

/* A cross at the top of the plot, in the line's colour. An interval in which everything was lost has one too. */
static void write_misses(FILE *out, const struct panel *panel, const struct line *line, size_t place)
{
    for (const struct dot *dot = line->dots; dot < line->dots + line->count; dot++) {
        if (!dot->missed)
            continue;
        fprintf(out, "<text class=\"miss\" x=\"%.2f%%\" y=\"%zu\">×", across(panel, dot->x), 5 + 10 * place);
        html_element(out, "<title>", dot->tip, "</title></text>\n");
    }
}

static void write_lines(FILE *out, const struct panel *panel)
{
    fputs("<svg viewBox=\"0 0 100 100\" preserveAspectRatio=\"none\">\n", out);
    for (size_t i = 0; i < panel->count; i++) {
        fprintf(out, "<g class=\"s%zu\">", panel->styles[i]);
        for (size_t level = panel->level; level <= panel->top; level++)
            write_path(out, panel, &panel->lines[i], level, panel->level);
        fputs("</g>\n", out);
    }
    fputs("</svg>\n", out);
    for (size_t i = 0; i < panel->count; i++) {
        const struct line *line = &panel->lines[i];
        size_t joined = 0;
        for (size_t j = 0; j < line->count; j++)
            joined += !line->dots[j].apart && !isnan(line->dots[j].y[panel->level]);
        fprintf(out, "<g class=\"s%zu\" ", panel->styles[i]);
        html_element(out, "data-name=\"", line->name, "\">\n");
        for (const struct dot *dot = line->dots; dot < line->dots + line->count; dot++)
            if (!isnan(dot->y[panel->level]))
                write_dot(out, panel, dot, panel->styles[i], dot->apart || joined == 1);
        write_misses(out, panel, line, i);
        fputs("</g>\n", out);
    }
}

static void write_legend(FILE *out, const struct panel *panel)
{
    fputs("<ul class=\"legend\">", out);
    for (size_t i = 0; i < panel->count; i++) {
        fprintf(out,
                "<li><svg class=\"s%zu\" aria-hidden=\"true\"><path class=\"line\" d=\"M0 7h36\"/>"
                "<use href=\"#m%zu\" x=\"18\" y=\"7\"/></svg>",
                panel->styles[i], panel->styles[i]);
        html_element(out, "<span>", panel->lines[i].name, "</span></li>");
    }
    fputs("</ul>\n", out);
}

static const char *key_text(struct arena *arena, const struct panel *panel)
{
    const char *const *levels = panel->chart->levels, *text = "";
    bool apart = false, thin = false, spread = false, missed = false;
    for (const struct line *line = panel->lines; line < panel->lines + panel->count; line++) {
        for (const struct dot *dot = line->dots; dot < line->dots + line->count; dot++) {
            apart |= dot->apart;
            missed |= dot->missed;
            thin |= is_hollow(panel, dot) && !dot->apart;
            spread |= panel->level == 0 && !isnan(dot->spread.low);
        }
    }
    if (panel->top != panel->level)
        text = say(arena, "Line: %s. Shading: up to the %s%s.", levels[0], levels[1],
                   panel->top > 1 ? say(arena, " and the %s", levels[2]) : "");
    text = join(arena, text, " ", missed ? "A cross at the top: messages missed the deadline." : "");
    text = join(arena, text, " ", spread ? "Bar: the range over repetitions." : "");
    text = join(arena, text, " ", apart ? "Hollow, off the line: not sustained, or incomplete." : "");
    text = join(arena, text, " ", thin ? "Hollow, on the line: too few samples for the percentile." : "");
    return join(arena, text, " ", panel->y.logarithmic ? "The vertical scale is logarithmic." : "");
}

static void write_plot(FILE *out, struct arena *arena, const struct panel *panel, const char *title)
{
    html_element(out, "<div class=\"plot\"><svg role=\"img\" aria-label=\"", title,
                 "; the tables have the values\">\n");
    write_axes(out, arena, panel);
    write_lines(out, panel);
    fputs("</svg></div>\n", out);
}

static void write_panel(struct document *document, struct panel *panel, const char *part)
{
    struct arena *arena = document->arena;
    const struct chart *chart = panel->chart;
    const char *level = chart->levels[1] && (panel->level == panel->top || panel->count > MOST_BANDED)
                            ? chart->levels[panel->level]
                            : "";
    const char *title = join(arena, join(arena, chart->title, ", ", level), " ", part);
    choose_styles(panel);
    FILE *out = figure_begin(document, title, chart->caption);
    write_plot(out, arena, panel, title);
    write_legend(out, panel);
    html_element(out, "<p class=\"note\">", key_text(arena, panel), "</p>\n</figure>\n");
}

static size_t top_level(const struct chart *chart)
{
    size_t top = LEVELS - 1;
    while (top > 0 && !chart->levels[top])
        top--;
    return top;
}

void chart_write_apart(struct document *document, const struct chart *chart)
{
    struct arena *arena = document->arena;
    struct panel all = {chart, .lines = chart->lines, .count = chart->count, .top = top_level(chart)};
    if (!choose_axes(arena, &all))
        return;
    const char *key =
        join(arena, key_text(arena, &all), " ", chart->count > 1 ? "The plots have the same vertical axis." : "");
    if (chart->count > MOST_LINES) /* so many would fill several screens */
        document->plots += MOST_UNFOLDED;
    FILE *out = make_room(document, chart->count);
    html_element(out, "<div><h3>", join(arena, chart->title, ": ", chart->caption), "</h3>");
    html_element(out, "<p class=\"caption\">", key, "</p></div>\n");
    for (size_t i = 0; i < chart->count; i++) {
        struct chart alone = *chart;
        alone.lines = &chart->lines[i];
        alone.count = 1;
        struct panel panel = {&alone, .lines = alone.lines, .count = 1, .top = all.top};
        if (!choose_axes(arena, &panel))
            continue;
        panel.y = all.y;
        choose_styles(&panel);
        html_element(out, "<figure class=\"small\">\n<figcaption><h3>", alone.lines->name, "</h3></figcaption>\n");
        write_plot(out, arena, &panel, alone.lines->name);
        fputs("</figure>\n", out);
    }
}

void chart_write(struct document *document, const struct chart *chart)
{
    struct panel panel = {chart};
    if (!choose_axes(document->arena, &panel))
        return;
    size_t parts = (chart->count + MOST_LINES - 1) / MOST_LINES, top = top_level(chart);
    for (size_t part = 0; part < parts; part++) {
        size_t first = chart->count * part / parts;
        const char *name = parts > 1 ? say(document->arena, "(%zu of %zu)", part + 1, parts) : "";
        panel.lines = chart->lines + first;
        panel.count = chart->count * (part + 1) / parts - first;
        panel.level = 0;
        panel.top = 0;
        if (panel.count <= MOST_BANDED)
            panel.top = top;
        else if (panel.count == MOST_BANDED + 1)
            panel.top = top / 2;
        write_panel(document, &panel, name);
        if (panel.top != top) {
            panel.level = panel.top = top;
            write_panel(document, &panel, name);
        }
    }
}
