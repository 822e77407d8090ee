#include "base/memory.h"
#include "base/text.h"
#include "results/model/result.h"
#include "results/stats/distribution.h"
#include "results/stats/histogram_codec.h"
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
    histogram_record(original, 0);
    original->buckets[0] += UINT64_C(1) << 60;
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

static bool histograms_equal(const struct histogram *a, const struct histogram *b)
{
    return a->count == b->count && a->min == b->min && a->max == b->max && a->sum == b->sum &&
           a->sum_of_squares == b->sum_of_squares && memcmp(a->buckets, b->buckets, sizeof a->buckets) == 0;
}

TEST(parts_that_travel_as_text_pool_to_the_histogram_of_all_their_samples)
{
    struct histogram *all = allocate(5 * sizeof *all), *part = all + 1, *copy = all + 2, *pooled = all + 3,
                     *empty = all + 4;
    for (uint64_t round = 0, seed = 5; round < 60; round++) {
        uint64_t shift = 2 + random_next(&seed) % 62; /* some lie beyond the last bucket */
        for (uint64_t left = round % 4 ? random_next(&seed) % 300 : round % 3; left > 0; left--) {
            uint64_t value = random_next(&seed) >> shift;
            histogram_record(all, value);
            histogram_record(part, value);
        }
        char *text = histogram_export(part);
        CHECK(histogram_import(text, copy) && histograms_equal(part, copy));
        histogram_move(pooled, copy);
        histogram_move(NULL, part);
        CHECK(histograms_equal(pooled, all) && histograms_equal(copy, empty) && histograms_equal(part, empty));
        free(text);
    }
    free(all);
}

TEST(figures_that_contradict_the_buckets_are_not_imported)
{
    static const char *const heads[] = {"2 10 30 0 40 0 a00", "3 10 30 0 40 0 a00", "2 11 30 0 40 0 a00",
                                        "2 10 31 0 40 0 a00", "2 10 30 0 1f 0 300", "2 10 30 1 40 0 a00",
                                        "2 10 30 0 40 0 3ff", "2 10 30 0 40 1 a00"};
    struct histogram *histogram = allocate(sizeof *histogram);
    histogram_record(histogram, 0x10);
    histogram_record(histogram, 0x30);
    char text[256], *buckets = histogram_encode(histogram);
    for (size_t i = 0; i < COUNT_OF(heads); i++) {
        TEXT_FORMAT(text, "%s %s", heads[i], buckets);
        CHECK_EQUAL(histogram_import(text, histogram), i == 0);
    }
    free(buckets);
    free(histogram);
}

TEST(subtraction_shifts_figures_but_not_count_or_deviation)
{
    struct histogram *histogram = allocate(sizeof *histogram);
    const uint64_t round_trips[] = {100, 500, 600, 800};
    for (size_t i = 0; i < 4; i++)
        histogram_record(histogram, round_trips[i]);
    json_t *whole = distribution_of(histogram), *less = distribution_less(histogram, 150);
    json_t *half = distribution_halved(histogram);
    CHECK_EQUAL(get_count(less, FIELD_COUNT), 4);
    CHECK_EQUAL(get_number(less, FIELD_P50), 350);
    CHECK_EQUAL(get_number(less, FIELD_MEAN), 350);
    CHECK_EQUAL(get_number(less, FIELD_MAX), 650);
    CHECK(get_number(less, FIELD_STDDEV) == get_number(whole, FIELD_STDDEV));
    CHECK(json_is_null(get(less, FIELD_MIN)));
    CHECK_CONTAINS(get_text(less, FIELD_NOTE), "return leg");
    CHECK_EQUAL(get_number(half, FIELD_P50), 250);
    CHECK(get_number(half, FIELD_STDDEV) == get_number(whole, FIELD_STDDEV) / 2);
    json_decref(half);
    json_decref(less);
    json_decref(whole);
    free(histogram);
}

TEST(thin_percentiles_are_marked_and_no_samples_give_no_figures)
{
    struct histogram *histogram = allocate(sizeof *histogram);
    json_t *empty = distribution_of(histogram);
    CHECK(json_is_null(get(empty, FIELD_P50)) && json_is_null(get(empty, FIELD_MEAN)) &&
          json_is_null(get(empty, FIELD_MAX)));
    for (uint64_t i = 1; i < 10000; i++)
        histogram_record(histogram, i);
    json_t *thin = distribution_of(histogram);
    histogram_record(histogram, 1);
    json_t *enough = distribution_of(histogram);
    CHECK(distribution_is_thin(thin, FIELD_P99_99) && !distribution_is_thin(thin, FIELD_P99_9));
    CHECK(!distribution_is_thin(enough, FIELD_P99_99));
    json_decref(enough);
    json_decref(thin);
    json_decref(empty);
    free(histogram);
}
