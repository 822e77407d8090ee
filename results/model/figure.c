#include "results/model/figure.h"

#include "results/stats/distribution.h"

#include <math.h>
#include <strings.h>

struct named_field {
    const char *name;
    const struct result_field *field;
};

static const struct named_field statistics[] = {
    {"min", FIELD_MIN}, {"mean", FIELD_MEAN},   {"stddev", FIELD_STDDEV}, {"p50", FIELD_P50}, {"p90", FIELD_P90},
    {"p99", FIELD_P99}, {"p99.9", FIELD_P99_9}, {"p99.99", FIELD_P99_99}, {"max", FIELD_MAX}};
static const struct named_field prefixes[] = {
    {"one_way.", FIELD_ONE_WAY_NS}, {"measured.", FIELD_MEASURED_ONE_WAY_NS}, {"service.", FIELD_SERVICE_NS},
    {"stable.", FIELD_STABLE_NS},   {"post.", FIELD_POST_LATENCY_NS},         {"generic.", FIELD_GENERIC_LATENCY_NS}};

bool figure_parse(const char *text, struct figure *figure, struct error *error)
{
    static const struct figure others[] = {{{"rate"}, FIGURE_RATE},
                                           {{"lost"}, FIGURE_COUNT, .field = FIELD_LOST},
                                           {{"duplicates"}, FIGURE_COUNT, .field = FIELD_DUPLICATES},
                                           {{"missed"}, FIGURE_MISSES, .field = FIELD_MISSED},
                                           {{"missed_one_way"}, FIGURE_MISSES, .field = FIELD_MISSED_ONE_WAY},
                                           {{"cpu"}, FIGURE_PERCENT, .field = FIELD_CPU_PERCENT},
                                           {{"cpu_per_message"}, FIGURE_TIME, .field = FIELD_CPU_NS_PER_MESSAGE},
                                           {{"image_time"}, FIGURE_TIME}};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        *figure = others[i];
        if (strcasecmp(text, figure->name.text) == 0)
            return true;
    }
    struct named_field prefix = {""};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (strncasecmp(text, prefixes[i].name, strlen(prefixes[i].name)) == 0)
            prefix = prefixes[i];
    for (size_t i = 0; i < COUNT_OF(statistics); i++) {
        *figure = (struct figure){.kind = FIGURE_TIME, prefix.field, statistics[i].field};
        TEXT_FORMAT(figure->name.text, "%s%s", prefix.name, statistics[i].name);
        if (strcasecmp(text, figure->name.text) == 0 || strcasecmp(text + strlen(prefix.name), figure->field->key) == 0)
            return true;
    }
    return refuse(
        error,
        "there is no figure '%s'\n  give min, mean, stddev, p50, p90, p99, p99.9, p99.99 or max, perhaps after "
        "one_way., measured., service., stable., post. or generic.;\n  or rate, lost, duplicates, missed, "
        "missed_one_way, cpu, cpu_per_message "
        "or image_time",
        text);
}

static bool is_image_time(const struct figure *figure)
{
    return figure->kind == FIGURE_TIME && !figure->field;
}

bool figure_fits_test(const struct figure *figure, const char *test)
{
    const struct result_field *distribution = figure->distribution;
    if (is_image_time(figure) || distribution == FIELD_POST_LATENCY_NS || distribution == FIELD_GENERIC_LATENCY_NS)
        return text_is(test, "market");
    if (distribution == FIELD_STABLE_NS)
        return text_is(test, "throughput");
    if (figure->field == FIELD_DUPLICATES || figure->kind == FIGURE_MISSES)
        return !text_is(test, "market");
    if (text_is(test, "latency"))
        return figure->kind != FIGURE_RATE;
    return distribution != FIELD_ONE_WAY_NS;
}

/* A market test's times and rates are judged in its steady state. Loss is judged in every phase. */
bool figure_fits_row(const struct figure *figure, const json_t *row)
{
    const char *phase = get_text(row, FIELD_PHASE);
    if (is_image_time(figure))
        return text_is(phase, "startup");
    return figure->kind == FIGURE_COUNT || !phase[0] || text_is(phase, "steady");
}

const json_t *row_latency(const json_t *row)
{
    return get(row, get(row, FIELD_ROUND_TRIP_NS) ? FIELD_ROUND_TRIP_NS : FIELD_LATENCY_NS);
}

bool figure_measured_twin(const struct figure *derived, struct figure *measured)
{
    if (derived->distribution != FIELD_ONE_WAY_NS)
        return false;
    struct label name;
    TEXT_FORMAT(name.text, "measured%s", strchr(derived->name.text, '.'));
    return figure_parse(name.text, measured, &(struct error){0});
}

const json_t *row_worst_measured(const json_t *row, const struct result_field *statistic)
{
    json_t *by_cookie = get(row, FIELD_MEASURED_ONE_WAY_NS), *distribution;
    uint64_t subscribers = get_count(row, FIELD_SUBSCRIBER_COUNT);
    bool market = get(row, FIELD_POST_LATENCY_NS) != NULL;
    if (!by_cookie) { /* the row's latency covers all receivers, so it serves only if there is one */
        bool measured = market || text_is(get_text(row, FIELD_LATENCY_METHOD), "measured");
        return measured && subscribers <= 1 ? get(row, FIELD_LATENCY_NS) : NULL;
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
    if (figure->distribution == FIELD_MEASURED_ONE_WAY_NS)
        return row_worst_measured(row, figure->field);
    return figure->distribution ? get(row, figure->distribution) : row_latency(row);
}

static const struct result_field *rate_field_of(const json_t *row)
{
    if (get(row, FIELD_MAX_SUSTAINED_RATE))
        return FIELD_MAX_SUSTAINED_RATE;
    return get(row, FIELD_UPDATE_RATE) ? FIELD_UPDATE_RATE : FIELD_ACHIEVED_RATE;
}

static double number_or_nan(const json_t *object, const struct result_field *field)
{
    struct optional number = get_optional(object, field);
    return number.known ? number.value : NAN;
}

double row_sum_of_processes(const json_t *row, const struct result_field *field)
{
    const json_t *processes = get(row, FIELD_PROCESSES), *process;
    double sum = json_array_size(processes) ? 0 : NAN;
    size_t i;
    json_array_foreach(processes, i, process)
        sum += number_or_nan(process, field);
    return sum;
}

static bool is_of_processes(const struct figure *figure)
{
    return figure->field == FIELD_CPU_PERCENT || figure->field == FIELD_CPU_NS_PER_MESSAGE;
}

double figure_of(const struct figure *figure, const json_t *row)
{
    if (is_of_processes(figure))
        return row_sum_of_processes(row, figure->field);
    if (figure->kind == FIGURE_MISSES)
        return number_or_nan(get(row, FIELD_DEADLINE), figure->field);
    if (figure->kind == FIGURE_RATE)
        return number_or_nan(row, rate_field_of(row));
    if (figure->kind == FIGURE_COUNT)
        return number_or_nan(row, figure->field);
    if (is_image_time(figure)) /* a merged row's duration is the sum over its repetitions */
        return number_or_nan(row, FIELD_DURATION_NS) / fmax((double)json_array_size(get(row, FIELD_REPETITIONS)), 1);
    return number_or_nan(distribution_for(figure, row), figure->field);
}

bool figure_is_thin(const struct figure *figure, const json_t *row)
{
    if (figure->kind != FIGURE_TIME || is_image_time(figure) || is_of_processes(figure))
        return false;
    if (figure->distribution == FIELD_MEASURED_ONE_WAY_NS) {
        const char *cookie;
        json_t *distribution, *by_cookie = get(row, FIELD_MEASURED_ONE_WAY_NS);
        json_object_foreach(by_cookie, cookie, distribution)
            if (distribution_is_thin(distribution, figure->field))
                return true;
    }
    return distribution_is_thin(distribution_for(figure, row), figure->field);
}

static struct label time_label(double ns)
{
    static const struct {
        double ns;
        const char *name;
    } units[] = {{1e9, "s"}, {1e6, "ms"}, {1e3, "µs"}};
    struct label label;
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (ns >= units[i].ns) {
            double scaled = ns / units[i].ns;
            TEXT_FORMAT(label.text, "%.*f %s", scaled < 10 ? 2 : 1, scaled, units[i].name);
            return label;
        }
    }
    TEXT_FORMAT(label.text, "%.0f ns", ns);
    return label;
}

struct label figure_label(const struct figure *figure, double value)
{
    struct label label = {"n/a"};
    if (isnan(value))
        return label;
    if (figure->kind == FIGURE_TIME)
        return time_label(value);
    if (figure->kind == FIGURE_PERCENT)
        TEXT_FORMAT(label.text, "%.*f %%", value < 10 ? 2 : 1, value);
    else if (figure->kind != FIGURE_COUNT && value < 100 && fabs(value - round(value)) >= 0.005)
        TEXT_FORMAT(label.text, "%.2f%s", value, figure->kind == FIGURE_RATE ? "/s" : "");
    else
        TEXT_FORMAT(label.text, "%.0f%s", value, figure->kind == FIGURE_RATE ? "/s" : "");
    return label;
}
