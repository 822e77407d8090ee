/* A distribution of durations in fixed memory, laid out as an HdrHistogram with three significant digits. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    HISTOGRAM_PRECISION_BITS = 10, /* a bucket is at most 1/1024 of its values wide */
    HISTOGRAM_RANGE_BITS = 47,     /* 39 hours; anything longer shares the last bucket */
    HISTOGRAM_BUCKETS = (HISTOGRAM_RANGE_BITS - HISTOGRAM_PRECISION_BITS + 1) << HISTOGRAM_PRECISION_BITS,
};

#define HISTOGRAM_HIGHEST ((UINT64_C(1) << HISTOGRAM_RANGE_BITS) - 1)

/* Starts zeroed. Too large for a stack. */
struct histogram {
    uint64_t count, min, max;
    __uint128_t sum, sum_of_squares;
    uint64_t buckets[HISTOGRAM_BUCKETS];
};

static inline size_t histogram_bucket_of(uint64_t value)
{
    if (value > HISTOGRAM_HIGHEST)
        value = HISTOGRAM_HIGHEST;
    unsigned shift = 63U - HISTOGRAM_PRECISION_BITS - (unsigned)__builtin_clzll(value | 1U << HISTOGRAM_PRECISION_BITS);
    return ((size_t)shift << HISTOGRAM_PRECISION_BITS) + (value >> shift);
}

static inline void histogram_record(struct histogram *histogram, uint64_t value)
{
    if (histogram->count++ == 0 || value < histogram->min)
        histogram->min = value;
    if (value > histogram->max)
        histogram->max = value;
    histogram->sum += value;
    histogram->sum_of_squares += (__uint128_t)value * value;
    histogram->buckets[histogram_bucket_of(value)]++;
}

uint64_t histogram_bucket_top(size_t bucket);

void histogram_reset(struct histogram *histogram);
void histogram_add(struct histogram *total, const struct histogram *part);

/* Adds the part to the total, unless that is NULL, and empties it. It visits only the buckets in use. */
void histogram_move(struct histogram *total, struct histogram *part);

/* These three need at least one sample. Percentiles are nearest-rank, and are asked for in parts per million. */
uint64_t histogram_percentile(const struct histogram *histogram, uint32_t parts_per_million);
double histogram_mean(const struct histogram *histogram);
double histogram_stddev(const struct histogram *histogram);
