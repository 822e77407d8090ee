/* Which plots there are, and which readings share each. */
#include "results/html/plots/dots.h"
#include "results/page/sections/sections.h"

/* Up to this many tails or time lines are all drawn. Of more, only each sweep's two ends are drawn. */
enum { FEW_CURVES = 6 };

static struct chart chart_for(struct arena *arena, struct selection readings, size_t lines, unsigned named)
{
    const struct reading *first = readings.items[0];
    const char *title = capitalized(arena, first->measure);
    if (first->source->test == MARKET_TEST)
        title = say(arena, "%s of updates", title);
    return (struct chart){.title = join(arena, first->source->group, ": ", title),
                          .caption = describe(arena, first, BY_FACETS & ~named),
                          .y = isnan(first->capacity) ? QUANTITY_TIME : QUANTITY_RATE,
                          .lines = arena_array(arena, lines, sizeof(struct line))};
}

static void add_line(struct chart *chart, struct line line, const struct reading *reading, const char *name)
{
    line.name = name;
    line.preferred_style = reading->source->index;
    if (line.count)
        chart->lines[chart->count++] = line;
}

/* The page's title names a single result, so its lines need only say how they differ, unless it failed or its path is
 * not verified. */
static const char *reading_name(const struct document *document, const struct reading *reading, unsigned named)
{
    const char *facets = describe(document->arena, reading, named & BY_FACETS);
    bool obvious = document->readings.source_count == 1 && source_is_sound(reading->source);
    return obvious && facets[0] ? facets : join(document->arena, reading->source->name, ", ", facets);
}

static const char *line_name(const struct document *document, struct selection line, enum facet facet, unsigned named)
{
    struct arena *arena = document->arena;
    const struct reading *first = line.items[0];
    if (!(varying(line) & BY_RESULT))
        return reading_name(document, first, named);
    const char *name = join(arena, first->source->family[facet], ", ", describe(arena, first, named & BY_FACETS));
    for (size_t i = 0; i < line.count; i++)
        if (!source_is_sound(line.items[i]->source))
            return join(arena, name, " ", "(some runs unfinished or unverified)");
    return name;
}

/* Without a hub, a provider's total rate grows with its consumers. What stays the same is the rate of each. */
static struct selection at_rate_of_each(struct arena *arena, struct selection readings)
{
    bool any = false;
    for (size_t i = 0; i < readings.count; i++)
        any |= figure(readings.items[i]->row, FIELD_PROVIDER_CONNECTIONS) > 1;
    for (size_t i = 0; any && i < readings.count; i++) {
        struct reading *copy = arena_array(arena, 1, sizeof *copy);
        *copy = *readings.items[i];
        double each = copy->at[FACET_RATE] / fmax(figure(copy->row, FIELD_PROVIDER_CONNECTIONS), 1);
        if (each > 0)
            copy->facets[FACET_RATE] =
                say(arena, "%s/s on each of the provider's connections", number_text(arena, each, 0));
        readings.items[i] = copy;
    }
    return readings;
}

static const char *x_title_of(struct arena *arena, const struct source *source, enum facet facet)
{
    if (facet == FACET_RATE)
        return say(arena, "Offered %ss a second", source_noun(source));
    if (facet == FACET_SIZE)
        return "Message size";
    return source->test == MARKET_TEST ? "Consumer connections" : "Subscribers";
}

static void plot_along(struct document *document, struct selection kind, enum facet facet)
{
    struct arena *arena = document->arena;
    struct partition all = split_along(arena, facet == FACET_FAN_OUT ? at_rate_of_each(arena, kind) : kind, facet);
    struct selection firsts = {arena_array(arena, all.count, sizeof(struct reading *))};
    bool any = false;
    for (size_t i = 0; i < all.count; i++) {
        /* A lone dot is a useful reference among a few lines, and clutter among many. */
        bool is_line = greatest(all.parts[i], facet)->at[facet] > least(all.parts[i], facet)->at[facet];
        any |= is_line;
        if (is_line || all.count <= MOST_LINES) {
            all.parts[firsts.count] = all.parts[i];
            firsts.items[firsts.count++] = all.parts[i].items[0];
        }
    }
    if (!any)
        return;
    unsigned named = varying(firsts) & ~BY(facet);
    struct chart chart = chart_for(arena, firsts, firsts.count, named | BY(facet));
    static const enum quantity quantities[FACET_COUNT] = {
        [FACET_SIZE] = QUANTITY_SIZE, [FACET_RATE] = QUANTITY_RATE, [FACET_FAN_OUT] = QUANTITY_COUNT};
    chart.x = quantities[facet];
    chart.x_title = x_title_of(arena, firsts.items[0]->source, facet);
    if (firsts.count < all.count)
        chart.caption = join(arena, chart.caption, "; ", "series of a single point are left to the tables");
    if (chart.y == QUANTITY_TIME)
        dots_name_levels(&chart, NULL);
    else
        chart.title = say(arena, "%s, a second", chart.title);
    for (size_t i = 0; i < firsts.count; i++)
        add_line(&chart, dots_along(arena, all.parts[i], facet), firsts.items[i],
                 line_name(document, all.parts[i], facet, named));
    chart_write(document, &chart);
}

static void write_along(struct document *document, const char *heading, struct selection readings, enum facet facet)
{
    struct partition kinds = split(document->arena, readings, BY_KIND);
    document_section(document, heading);
    for (size_t i = 0; i < kinds.count; i++)
        plot_along(document, kinds.parts[i], facet);
    figures_end(document);
}

enum curve { CURVE_TAIL, CURVE_TIME };

static void plot_curves(struct document *document, struct selection readings, enum curve curve)
{
    struct arena *arena = document->arena;
    if (readings.count == 0)
        return;
    unsigned named = varying(readings);
    struct chart chart = chart_for(arena, readings, readings.count, named);
    chart.x = curve == CURVE_TAIL ? QUANTITY_NINES : QUANTITY_TIME;
    chart.x_title = curve == CURVE_TAIL ? "Percentile, as far as the samples reach" : "Time since the start";
    if (curve == CURVE_TIME) {
        dots_name_levels(&chart,
                         get(json_array_get(get(readings.items[0]->row, FIELD_INTERVALS), 0), FIELD_LATENCY_NS));
        if (readings.items[0]->source->test == MARKET_TEST)
            chart.caption = join(arena, chart.caption, "; ", "at the first consumer");
    }
    for (size_t i = 0; i < readings.count; i++) {
        const struct reading *reading = readings.items[i];
        const char *name = reading_name(document, reading, named);
        if (reading_doubt(reading)[0])
            name = join(arena, name, " ", say(arena, "(%s)", reading_doubt(reading)));
        struct line line = curve == CURVE_TAIL ? dots_of_tail(arena, reading) : dots_over_time(arena, reading);
        add_line(&chart, line, reading, name);
    }
    if (curve == CURVE_TIME)
        chart_write_apart(document, &chart);
    else
        chart_write(document, &chart);
}

static void plot_ends(struct document *document, struct selection kind, enum curve curve)
{
    struct partition sweeps = split(document->arena, kind, BY_RESULT | (BY_FACETS & ~BY(FACET_SIZE)));
    struct selection small = {arena_array(document->arena, sweeps.count, sizeof(struct reading *))};
    struct selection large = {arena_array(document->arena, sweeps.count, sizeof(struct reading *))};
    for (size_t i = 0; i < sweeps.count; i++) {
        small.items[small.count++] = least(sweeps.parts[i], FACET_SIZE);
        if (greatest(sweeps.parts[i], FACET_SIZE) != small.items[i])
            large.items[large.count++] = greatest(sweeps.parts[i], FACET_SIZE);
    }
    plot_curves(document, small, curve);
    plot_curves(document, large, curve);
}

static void write_curves(struct document *document, const char *heading, struct selection readings, enum curve curve)
{
    struct partition kinds = split(document->arena, readings, BY_KIND);
    document_section(document, heading);
    for (size_t i = 0; i < kinds.count; i++)
        if (kinds.parts[i].count <= FEW_CURVES)
            plot_curves(document, kinds.parts[i], curve);
        else
            plot_ends(document, kinds.parts[i], curve);
    figures_end(document);
}

static bool has_tail(const struct reading *reading)
{
    return is_outcome(reading) && figure(reading->latency, FIELD_COUNT) >= 10;
}

static bool has_time_line(const struct reading *reading)
{
    return json_array_size(get(reading->row, FIELD_INTERVALS)) > 2 && (is_outcome(reading) || !is_trial(reading));
}

static bool has_rate(const struct reading *reading)
{
    return reading->at[FACET_RATE] > 0;
}

static bool has_capacity(const struct reading *reading)
{
    return !isnan(reading->capacity);
}

void write_plots(struct document *document)
{
    struct arena *arena = document->arena;
    struct selection rows = document->readings.rows, steps = keep(arena, rows, is_step);
    struct selection capacities = keep(arena, document->readings.capacities, has_capacity);
    write_along(document, "Latency against size", steps, FACET_SIZE);
    write_curves(document, "The tail", keep(arena, rows, has_tail), CURVE_TAIL);
    write_curves(document, "Latency over time", keep(arena, rows, has_time_line), CURVE_TIME);
    write_along(document, "Latency against fan-out", steps, FACET_FAN_OUT);
    write_along(document, "Latency against rate", keep(arena, rows, has_rate), FACET_RATE);
    write_along(document, "Rate against size", capacities, FACET_SIZE);
    write_along(document, "Rate against fan-out", capacities, FACET_FAN_OUT);
}
