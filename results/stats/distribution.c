#include "results/stats/distribution.h"

#include "base/memory.h"
#include "base/text.h"
#include "results/stats/histogram_codec.h"

#include <math.h>
#include <stdlib.h>

static const struct {
    const struct result_field *field;
    uint32_t parts_per_million;
} percentiles[] = {
    {FIELD_P50, 500000}, {FIELD_P90, 900000}, {FIELD_P99, 990000}, {FIELD_P99_9, 999000}, {FIELD_P99_99, 999900}};

/* figure = measured * scale - shift */
struct transform {
    double scale, shift_ns;
    bool figures_only;
};

static json_t *figure(double measured_ns, struct transform transform)
{
    double ns = measured_ns * transform.scale - transform.shift_ns;
    bool derived = transform.scale != 1 || transform.shift_ns != 0;
    if (derived && ns <= 0)
        return json_null();
    return ns == floor(ns) ? json_integer((json_int_t)ns) : json_real(ns);
}

static json_t *encode(const struct histogram *histogram, struct transform transform)
{
    struct histogram *moved = allocate_scratch(sizeof *moved);
    for (size_t bucket = 0; bucket < HISTOGRAM_BUCKETS; bucket++) {
        double ns = (double)histogram_bucket_top(bucket) * transform.scale - transform.shift_ns;
        moved->buckets[histogram_bucket_of((uint64_t)fmax(ns, 0))] += histogram->buckets[bucket];
    }
    char *text = histogram_encode(moved);
    json_t *string = json_string(text);
    free(text);
    free(moved);
    return string;
}

static json_t *describe(const struct histogram *histogram, struct transform transform)
{
    bool any = histogram->count > 0;
    json_t *distribution = json_object(), *thin = json_array();
    put_count(distribution, FIELD_COUNT, histogram->count);
    put(distribution, FIELD_MIN, any ? figure((double)histogram->min, transform) : json_null());
    put(distribution, FIELD_MEAN, any ? figure(histogram_mean(histogram), transform) : json_null());
    put(distribution, FIELD_STDDEV, any ? json_real(histogram_stddev(histogram) * transform.scale) : json_null());
    for (size_t i = 0; i < COUNT_OF(percentiles); i++) {
        uint32_t rank = percentiles[i].parts_per_million;
        put(distribution, percentiles[i].field,
            any ? figure((double)histogram_percentile(histogram, rank), transform) : json_null());
        if (any && histogram->count < 1000000 / (1000000 - rank))
            json_array_append_new(thin, json_string(percentiles[i].field->key));
    }
    put(distribution, FIELD_MAX, any ? figure((double)histogram->max, transform) : json_null());
    put(distribution, FIELD_TOO_FEW_SAMPLES, thin);
    if (!transform.figures_only)
        put(distribution, FIELD_HISTOGRAM, any ? encode(histogram, transform) : json_null());
    if (any && json_is_null(get(distribution, FIELD_MIN)))
        put_text(distribution, FIELD_NOTE,
                 transform.shift_ns != 0 ? "the round trip was no longer than the baseline's return leg"
                                         : "the clock is too coarse for the round trip");
    return distribution;
}

json_t *distribution_of(const struct histogram *histogram)
{
    return describe(histogram, (struct transform){.scale = 1});
}

json_t *distribution_summary(const struct histogram *histogram)
{
    return describe(histogram, (struct transform){.scale = 1, .figures_only = true});
}

json_t *distribution_halved(const struct histogram *round_trip)
{
    return describe(round_trip, (struct transform){.scale = 0.5});
}

json_t *distribution_less(const struct histogram *round_trip, double return_leg_ns)
{
    return describe(round_trip, (struct transform){.scale = 1, .shift_ns = return_leg_ns});
}

json_t *distribution_summary_less(const struct histogram *round_trip, double return_leg_ns)
{
    return describe(round_trip, (struct transform){.scale = 1, .shift_ns = return_leg_ns, .figures_only = true});
}

bool distribution_is_thin(const json_t *distribution, const struct result_field *percentile)
{
    size_t i;
    const json_t *name;
    json_array_foreach(get(distribution, FIELD_TOO_FEW_SAMPLES), i, name)
        if (json_is_string(name) && text_is(json_string_value(name), percentile->key))
            return true;
    return false;
}

bool distribution_load(const json_t *distribution, struct histogram *histogram)
{
    double count = get_number(distribution, FIELD_COUNT), mean = get_number(distribution, FIELD_MEAN);
    double min = get_number(distribution, FIELD_MIN), max = get_number(distribution, FIELD_MAX),
           deviation = get_number(distribution, FIELD_STDDEV);
    if (!(count > 0 && count < 1e15 && 0 <= min && min <= mean + 1 && mean <= max + 1 && max < 1e18 &&
          fabs(deviation) < 1e11) ||
        !histogram_decode(get_text(distribution, FIELD_HISTOGRAM), histogram) || (double)histogram->count != count) {
        histogram_reset(histogram);
        return false;
    }
    histogram->min = (uint64_t)min;
    histogram->max = (uint64_t)max;
    long double sum = roundl((long double)mean * count);
    histogram->sum = (__uint128_t)sum;
    /* The inverse of histogram_stddev, which takes its squares about the whole part of the mean. */
    __uint128_t pivot = histogram->sum / histogram->count;
    long double offset = (long double)(histogram->sum % histogram->count) / count;
    histogram->sum_of_squares = (__uint128_t)roundl(((long double)deviation * deviation + offset * offset) * count) +
                                2 * pivot * histogram->sum - pivot * pivot * histogram->count;
    return true;
}
