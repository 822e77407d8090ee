#include "results/model/figure.h"

#include "results/stats/distribution.h"

#include <math.h>
#include <strings.h>

static const char *const statistics[][2] = {{"min", "min"},     {"mean", "mean"},     {"stddev", "stddev"},
                                            {"p50", "p50"},     {"p90", "p90"},       {"p99", "p99"},
                                            {"p99.9", "p99_9"}, {"p99.99", "p99_99"}, {"max", "max"}};
static const char *const distributions[][2] = {{"one_way.", "one_way_ns"},   {"measured.", "measured_one_way_ns"},
                                               {"service.", "service_ns"},   {"stable.", "stable_ns"},
                                               {"post.", "post_latency_ns"}, {"generic.", "generic_latency_ns"}};

bool figure_parse(const char *text, struct figure *figure, struct error *error)
{
    static const struct figure others[] = {{{"rate"}, FIGURE_RATE},
                                           {{"lost"}, FIGURE_COUNT, .key = "lost"},
                                           {{"duplicates"}, FIGURE_COUNT, .key = "duplicates"},
                                           {{"image_time"}, FIGURE_TIME}};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        *figure = others[i];
        if (strcasecmp(text, figure->name.text) == 0)
            return true;
    }
    const char *prefix = "", *distribution = NULL;
    for (size_t i = 0; i < COUNT_OF(distributions); i++)
        if (strncasecmp(text, distributions[i][0], strlen(distributions[i][0])) == 0)
            prefix = distributions[i][0], distribution = distributions[i][1];
    for (size_t i = 0; i < COUNT_OF(statistics); i++) {
        *figure = (struct figure){.kind = FIGURE_TIME, distribution, statistics[i][1]};
        TEXT_FORMAT(figure->name.text, "%s%s", prefix, statistics[i][0]);
        if (strcasecmp(text, figure->name.text) == 0 || strcasecmp(text + strlen(prefix), figure->key) == 0)
            return true;
    }
    return refuse(
        error,
        "there is no figure '%s'\n  give min, mean, stddev, p50, p90, p99, p99.9, p99.99 or max, perhaps after "
        "one_way., measured., service., stable., post. or generic.;\n  or rate, lost, duplicates or image_time",
        text);
}

static bool is_image_time(const struct figure *figure)
{
    return figure->kind == FIGURE_TIME && !figure->key;
}

bool figure_fits_test(const struct figure *figure, const char *test)
{
    const char *distribution = figure->distribution ? figure->distribution : "";
    if (is_image_time(figure) || strstr(distribution, "_latency"))
        return text_is(test, "market");
    if (text_is(distribution, "stable_ns"))
        return text_is(test, "throughput");
    if (text_is(figure->name.text, "duplicates"))
        return !text_is(test, "market");
    return text_is(test, "latency") ? figure->kind != FIGURE_RATE : !text_is(distribution, "one_way_ns");
}

/* Of a market test, it is the steady state that is judged. But nothing should be lost at any time. */
bool figure_fits_row(const struct figure *figure, const json_t *row)
{
    const char *phase = get_text(row, "phase");
    return is_image_time(figure) ? text_is(phase, "startup")
                                 : figure->kind == FIGURE_COUNT || !phase[0] || text_is(phase, "steady");
}

const json_t *row_latency(const json_t *row)
{
    return get(row, get(row, "round_trip_ns") ? "round_trip_ns" : "latency_ns");
}

static bool is_of(const struct figure *figure, const char *distribution)
{
    return figure->distribution && text_is(figure->distribution, distribution);
}

bool figure_measured_twin(const struct figure *derived, struct figure *measured)
{
    if (!is_of(derived, "one_way_ns"))
        return false;
    struct label name;
    TEXT_FORMAT(name.text, "measured%s", strchr(derived->name.text, '.'));
    return figure_parse(name.text, measured, &(struct error){0});
}

const json_t *row_worst_measured(const json_t *row, const char *statistic)
{
    json_t *by_cookie = get(row, "measured_one_way_ns"), *distribution;
    uint64_t subscribers = get_count(row, "subscriber_count");
    bool market = get(row, "post_latency_ns") != NULL;
    if (!by_cookie) { /* then the row's latency is pooled, which for a single receiver is its own */
        bool measured = market || text_is(get_text(row, "latency_method"), "measured");
        return measured && subscribers <= 1 ? get(row, "latency_ns") : NULL;
    }
    /* A market row lists every consumer, and counts their connections. */
    if (!market && json_object_size(by_cookie) < subscribers)
        return NULL;
    const json_t *worst = NULL;
    const char *cookie;
    json_object_foreach(by_cookie, cookie, distribution) {
        if (!json_is_number(get(distribution, statistic)))
            return NULL;
        if (!worst || get_number(distribution, statistic) > get_number(worst, statistic))
            worst = distribution;
    }
    return worst;
}

static const json_t *distribution_for(const struct figure *figure, const json_t *row)
{
    if (is_of(figure, "measured_one_way_ns"))
        return row_worst_measured(row, figure->key);
    return figure->distribution ? get(row, figure->distribution) : row_latency(row);
}

double figure_of(const struct figure *figure, const json_t *row)
{
    const json_t *value =
        figure->key             ? get(figure->kind == FIGURE_TIME ? distribution_for(figure, row) : row, figure->key)
        : is_image_time(figure) ? get(row, "duration_ns")
        : get(row, "max_sustained_rate") ? get(row, "max_sustained_rate")
                                         : get(row, get(row, "update_rate") ? "update_rate" : "achieved_rate");
    if (!json_is_number(value))
        return NAN;
    /* A pooled row's duration is that of all its repetitions. */
    return json_number_value(value) /
           (is_image_time(figure) ? fmax((double)json_array_size(get(row, "repetitions")), 1) : 1);
}

bool figure_is_thin(const struct figure *figure, const json_t *row)
{
    const char *cookie;
    json_t *distribution, *by_cookie = is_of(figure, "measured_one_way_ns") ? get(row, figure->distribution) : NULL;
    json_object_foreach(by_cookie, cookie, distribution)
        if (distribution_is_thin(distribution, figure->key))
            return true;
    return figure->kind == FIGURE_TIME && figure->key &&
           distribution_is_thin(distribution_for(figure, row), figure->key);
}

struct label figure_label(const struct figure *figure, double value)
{
    struct label label = {"n/a"};
    double scale = value >= 1e9 ? 1e9 : value >= 1e6 ? 1e6 : value >= 1e3 ? 1e3 : 1;
    if (isnan(value))
        return label;
    if (figure->kind != FIGURE_TIME)
        TEXT_FORMAT(label.text, "%.0f%s", value, figure->kind == FIGURE_RATE ? "/s" : "");
    else
        TEXT_FORMAT(label.text, "%.*f %s",
                    scale == 1           ? 0
                    : value / scale < 10 ? 2
                                         : 1,
                    value / scale,
                    scale == 1e9   ? "s"
                    : scale == 1e6 ? "ms"
                    : scale == 1e3 ? "µs"
                                   : "ns");
    return label;
}
