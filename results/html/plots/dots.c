#include "results/html/plots/dots.h"

#include "base/memory.h"
#include "results/stats/distribution.h"
#include "results/stats/histogram_codec.h"

static const struct level {
    const struct result_field *field;
    const char *name;
} percentile_levels[LEVELS] = {{FIELD_P50, "median"}, {FIELD_P90, "90th percentile"}, {FIELD_P99, "99th percentile"}},
  summary_levels[LEVELS] = {{FIELD_MEAN, "mean"}, {FIELD_MAX, "maximum"}};

static const struct level *levels_of(const json_t *distribution)
{
    return !get(distribution, FIELD_P50) && get(distribution, FIELD_MEAN) ? summary_levels : percentile_levels;
}

void dots_name_levels(struct chart *chart, const json_t *distribution)
{
    for (size_t i = 0; i < LEVELS; i++)
        chart->levels[i] = levels_of(distribution)[i].name;
}

static struct dot plain_dot(double x, double y, const char *tip)
{
    return (struct dot){x, {y, NAN, NAN}, .spread = EMPTY_RANGE, .tip = tip};
}

static struct dot distribution_dot(struct arena *arena, double x, const char *where, const json_t *distribution,
                                   const struct level *levels)
{
    struct dot dot = plain_dot(x, NAN, where);
    for (size_t i = 0; i < LEVELS && levels[i].field; i++) {
        dot.y[i] = figure(distribution, levels[i].field);
        dot.thin[i] = distribution_is_thin(distribution, levels[i].field);
        dot.tip = say(arena, "%s\n%s: %s%s", dot.tip, levels[i].name, time_text(arena, dot.y[i]),
                      dot.thin[i] ? " (too few samples)" : "");
    }
    dot.tip = join(arena, dot.tip, "\n", count_text(arena, figure(distribution, FIELD_COUNT), "sample"));
    return dot;
}

static struct dot reading_dot(struct arena *arena, const struct reading *reading, enum facet facet)
{
    struct dot dot;
    const char *low, *high;
    if (isnan(reading->capacity)) {
        dot = distribution_dot(arena, reading->at[facet], reading->facets[facet], reading->latency, percentile_levels);
        dot.spread = repetition_range(reading->row, reading->latency_field, FIELD_P50);
        low = time_text(arena, dot.spread.low);
        high = time_text(arena, dot.spread.high);
    } else {
        dot = plain_dot(reading->at[facet], reading->capacity,
                        say(arena, "%s\n%s/s", reading->facets[facet], number_text(arena, reading->capacity, 0)));
        dot.spread =
            repetition_range(reading->row, NULL, is_flat_out(reading) ? FIELD_ACHIEVED_RATE : FIELD_MAX_SUSTAINED_RATE);
        low = number_text(arena, dot.spread.low, 0);
        high = number_text(arena, dot.spread.high, 0);
    }
    if (!isnan(dot.spread.low))
        dot.tip = say(arena, "%s\nrepetitions: %s to %s", dot.tip, low, high);
    if (figure(reading->row, FIELD_LOST) > 0)
        dot.tip = say(arena, "%s\n%s lost", dot.tip, number_text(arena, figure(reading->row, FIELD_LOST), 0));
    const char *caveat = reading_caveat(arena, reading);
    dot.apart = caveat[0];
    dot.tip = join(arena, dot.tip, "\n", caveat);
    return dot;
}

static int by_x(const void *a, const void *b)
{
    const struct dot *first = a, *second = b;
    return (first->x > second->x) - (first->x < second->x);
}

struct line dots_along(struct arena *arena, struct selection readings, enum facet facet)
{
    struct line line = {.dots = arena_array(arena, readings.count, sizeof(struct dot))};
    for (size_t i = 0; i < readings.count; i++)
        if (readings.items[i]->at[facet] >= 1)
            line.dots[line.count++] = reading_dot(arena, readings.items[i], facet);
    qsort(line.dots, line.count, sizeof *line.dots, by_x);
    return line;
}

/* The encoded histogram lacks the exact minimum and maximum. With them, its percentiles equal those in the tables. */
static bool decode(const json_t *distribution, struct histogram *histogram)
{
    const char *text = get_text(distribution, FIELD_HISTOGRAM);
    if (!text[0] || !histogram_decode(text, histogram) || histogram->count != get_count(distribution, FIELD_COUNT))
        return false;
    histogram->min = (uint64_t)fmax(figure(distribution, FIELD_MIN), 0);
    histogram->max = (uint64_t)fmin(figure(distribution, FIELD_MAX), (double)HISTOGRAM_HIGHEST);
    return true;
}

struct line dots_of_tail(struct arena *arena, const struct reading *reading)
{
    enum { MILLION = 1000000, DECADES = 6 };
    static const uint32_t tenths[] = {50, 40, 30, 20, 15, 10, 7};
    struct line line = {.dots = arena_array(arena, DECADES * COUNT_OF(tenths), sizeof(struct dot))};
    struct histogram *histogram = allocate_scratch(sizeof *histogram);
    bool valid = decode(reading->latency, histogram);
    for (uint32_t decade = MILLION / 10; valid && decade > 0; decade /= 10) {
        for (size_t i = 0; i < COUNT_OF(tenths); i++) {
            uint32_t beyond = decade * tenths[i] / 10;
            if (beyond == 0 || decade * tenths[i] % 10 || (double)histogram->count * beyond < MILLION)
                continue;
            double ns = (double)histogram_percentile(histogram, MILLION - beyond);
            struct dot *dot = &line.dots[line.count++];
            *dot = plain_dot(log10((double)MILLION / beyond), ns,
                             say(arena, "%g %%: %s\nof %s", (MILLION - beyond) / 1e4, time_text(arena, ns),
                                 count_text(arena, (double)histogram->count, "sample")));
            dot->minor = beyond != decade && line.count > 1;
        }
    }
    free(histogram);
    return line;
}

struct line dots_over_time(struct arena *arena, const struct reading *reading)
{
    enum { MARKERS = 8 };
    const json_t *intervals = get(reading->row, FIELD_INTERVALS), *interval;
    const struct level *levels = levels_of(get(json_array_get(intervals, 0), FIELD_LATENCY_NS));
    struct line line = {.dots = arena_array(arena, json_array_size(intervals), sizeof(struct dot))};
    size_t i, stride = json_array_size(intervals) / MARKERS + 1;
    json_array_foreach(intervals, i, interval) {
        double end = figure(interval, FIELD_END_NS);
        if (isnan(end))
            continue;
        const char *when =
            say(arena, "the %s up to %s", time_text(arena, figure(interval, FIELD_DURATION_NS)), time_text(arena, end));
        struct dot *dot = &line.dots[line.count++];
        *dot = distribution_dot(arena, end, when, get(interval, FIELD_LATENCY_NS), levels);
        dot->minor = i % stride != 0 && !dot->thin[LEVELS - 1];
        dot->missed = figure(interval, FIELD_MISSED) > 0;
        if (dot->missed)
            dot->tip = say(arena, "%s\n%s missed the deadline", dot->tip,
                           number_text(arena, figure(interval, FIELD_MISSED), 0));
    }
    qsort(line.dots, line.count, sizeof *line.dots, by_x);
    return line;
}
