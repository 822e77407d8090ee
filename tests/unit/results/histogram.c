#include "base/memory.h"
#include "results/distribution.h"
#include "results/histogram_codec.h"
#include "results/result.h"
#include "tests/check.h"

#include <math.h>
#include <string.h>

static int by_value(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) - (*(const uint64_t *)a < *(const uint64_t *)b);
}

static struct histogram *random_histogram(uint64_t seed, uint64_t *values, size_t count)
{
    struct histogram *histogram = allocate(sizeof *histogram);
    for (size_t i = 0; i < count; i++) {
        values[i] = random_next(&seed) >> (24 + random_next(&seed) % 38);
        histogram_record(histogram, values[i]);
    }
    qsort(values, count, sizeof *values, by_value);
    return histogram;
}

TEST(percentiles_are_nearest_rank_within_a_thousandth)
{
    static uint64_t values[30000];
    const size_t counts[] = {1, 2, 7, 100, 9999, 10000, 30000};
    const uint32_t ranks[] = {500000, 900000, 990000, 999000, 999900};
    for (size_t c = 0; c < sizeof counts / sizeof *counts; c++) {
        struct histogram *histogram = random_histogram(c, values, counts[c]);
        CHECK_EQUAL(histogram->min, values[0]);
        CHECK_EQUAL(histogram->max, values[counts[c] - 1]);
        for (size_t r = 0; r < sizeof ranks / sizeof *ranks; r++) {
            uint64_t exact = values[(counts[c] * ranks[r] + 999999) / 1000000 - 1];
            uint64_t found = histogram_percentile(histogram, ranks[r]);
            CHECK(found >= exact && found - exact <= exact / 1000 && found <= histogram->max);
        }
        free(histogram);
    }
}

TEST(the_deviation_is_exact_beside_a_large_mean)
{
    struct histogram *histogram = allocate(sizeof *histogram);
    for (uint64_t i = 0; i < 100000; i++)
        histogram_record(histogram, UINT64_C(3000000000000) + i % 2 * 3);
    CHECK(histogram_mean(histogram) == 3000000000001.5);
    CHECK(fabs(histogram_stddev(histogram) - 1.5) < 1e-12);
    free(histogram);
}

TEST(an_exported_histogram_comes_back_whole)
{
    static uint64_t values[5000];
    struct histogram *original = random_histogram(9, values, 5000), *copy = allocate(sizeof *copy);
    original->buckets[7] += UINT64_C(1) << 60;
    original->count += UINT64_C(1) << 60;
    char *text = histogram_export(original);
    CHECK(histogram_import(text, copy));
    CHECK(memcmp(original->buckets, copy->buckets, sizeof copy->buckets) == 0);
    CHECK(copy->count == original->count && copy->min == original->min && copy->max == original->max);
    CHECK(copy->sum == original->sum && copy->sum_of_squares == original->sum_of_squares);
    text[strlen(text) / 2] = '\0';
    CHECK(!histogram_import(text, copy));
    free(text);
    free(copy);
    free(original);
}

TEST(subtraction_shifts_figures_but_not_count_or_deviation)
{
    struct histogram *histogram = allocate(sizeof *histogram);
    const uint64_t round_trips[] = {100, 500, 600, 800};
    for (size_t i = 0; i < 4; i++)
        histogram_record(histogram, round_trips[i]);
    json_t *whole = distribution_of(histogram), *less = distribution_less(histogram, 150);
    json_t *half = distribution_halved(histogram);
    CHECK_EQUAL(get_count(less, "count"), 4);
    CHECK_EQUAL(get_number(less, "p50"), 350);
    CHECK_EQUAL(get_number(less, "mean"), 350);
    CHECK_EQUAL(get_number(less, "max"), 650);
    CHECK(get_number(less, "stddev") == get_number(whole, "stddev"));
    CHECK(json_is_null(get(less, "min")));
    CHECK_CONTAINS(get_text(less, "note"), "return leg");
    CHECK_EQUAL(get_number(half, "p50"), 250);
    CHECK(get_number(half, "stddev") == get_number(whole, "stddev") / 2);
    json_decref(half);
    json_decref(less);
    json_decref(whole);
    free(histogram);
}

TEST(thin_percentiles_are_marked_and_no_samples_give_no_figures)
{
    struct histogram *histogram = allocate(sizeof *histogram);
    json_t *empty = distribution_of(histogram);
    CHECK(json_is_null(get(empty, "p50")) && json_is_null(get(empty, "mean")) && json_is_null(get(empty, "max")));
    for (uint64_t i = 1; i < 10000; i++)
        histogram_record(histogram, i);
    json_t *thin = distribution_of(histogram);
    histogram_record(histogram, 1);
    json_t *enough = distribution_of(histogram);
    CHECK(distribution_is_thin(thin, "p99_99") && !distribution_is_thin(thin, "p99_9"));
    CHECK(!distribution_is_thin(enough, "p99_99"));
    json_decref(enough);
    json_decref(thin);
    json_decref(empty);
    free(histogram);
}
