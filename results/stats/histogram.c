#include "results/stats/histogram.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

uint64_t histogram_bucket_top(size_t bucket)
{
    size_t shift = MAX(bucket >> HISTOGRAM_PRECISION_BITS, 1) - 1;
    return ((bucket - (shift << HISTOGRAM_PRECISION_BITS) + 1) << shift) - 1;
}

void histogram_reset(struct histogram *histogram)
{
    memset(histogram, 0, sizeof *histogram);
}

void histogram_add(struct histogram *total, const struct histogram *part)
{
    if (part->count == 0)
        return;
    total->min = total->count ? MIN(total->min, part->min) : part->min;
    total->max = MAX(total->max, part->max);
    total->count += part->count;
    total->sum += part->sum;
    total->sum_of_squares += part->sum_of_squares;
    for (size_t bucket = histogram_bucket_of(part->min); bucket <= histogram_bucket_of(part->max); bucket++)
        total->buckets[bucket] += part->buckets[bucket];
}

void histogram_move(struct histogram *total, struct histogram *part)
{
    size_t first = histogram_bucket_of(part->min), last = histogram_bucket_of(part->max);
    if (total)
        histogram_add(total, part);
    memset(&part->buckets[first], 0, (last - first + 1) * sizeof *part->buckets);
    memset(part, 0, offsetof(struct histogram, buckets));
}

uint64_t histogram_percentile(const struct histogram *histogram, uint32_t parts_per_million)
{
    uint64_t rank = (uint64_t)(((__uint128_t)histogram->count * parts_per_million + 999999) / 1000000);
    uint64_t below = 0;
    for (size_t bucket = histogram_bucket_of(histogram->min); bucket < HISTOGRAM_BUCKETS - 1; bucket++) {
        below += histogram->buckets[bucket];
        if (below >= rank)
            return rank <= 1 ? histogram->min : MIN(histogram_bucket_top(bucket), histogram->max);
    }
    return histogram->max;
}

double histogram_mean(const struct histogram *histogram)
{
    return (double)((long double)histogram->sum / (long double)histogram->count);
}

double histogram_stddev(const struct histogram *histogram)
{
    /* Squares are taken about the whole part of the mean, in integers, so nothing cancels in floating point. */
    __uint128_t pivot = histogram->sum / histogram->count;
    __uint128_t squares = histogram->sum_of_squares - 2 * pivot * histogram->sum + pivot * pivot * histogram->count;
    long double count = (long double)histogram->count;
    long double offset = (long double)(histogram->sum % histogram->count) / count;
    return (double)sqrtl(fmaxl((long double)squares / count - offset * offset, 0));
}
