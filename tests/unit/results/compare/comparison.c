#include "results/compare/comparison.h"

#include "results/stats/significance.h"
#include "tests/check.h"

#include <math.h>

TEST(students_bound_agrees_with_the_tables)
{
    static const double known[][3] = {{1, 0.05, 12.706}, {2, 0.05, 4.303},  {4, 0.01, 4.604},   {8, 0.005, 3.833},
                                      {30, 0.05, 2.042}, {4, 0.001, 8.610}, {1000, 0.05, 1.962}};
    for (size_t i = 0; i < COUNT_OF(known); i++)
        CHECK(fabs(student_bound(known[i][0], known[i][1]) / known[i][2] - 1) < 0.001);
}

static double normal(uint64_t *seed)
{
    double a = ((double)(random_next(seed) >> 11) + 1) / 0x1p53, b = (double)(random_next(seed) >> 11) / 0x1p53;
    return sqrt(-2 * log(a)) * cos(2 * M_PI * b);
}

/* Ten rows, whose repetitions have 5 % of noise. */
static json_t *synthetic(uint64_t *seed, size_t repetitions, double factor)
{
    json_t *result = json_pack("{ss ss s[]}", FIELD_TEST->key, "latency", FIELD_STATUS->key, "ok", FIELD_ROWS->key);
    for (int size = 16; size <= 8192; size *= 2) {
        json_t *row = json_pack("{si s[]}", FIELD_SIZE_BYTES->key, size, FIELD_REPETITIONS->key);
        for (size_t i = 0; i < repetitions; i++)
            json_array_append_new(get(row, FIELD_REPETITIONS),
                                  json_pack("{s{sf}}", FIELD_ROUND_TRIP_NS->key, FIELD_P99->key,
                                            (40000 + size) * factor * (1 + 0.05 * normal(seed))));
        json_array_append_new(get(result, FIELD_ROWS), row);
    }
    return result;
}

struct outcome {
    double flagged, failed, rows_failed; /* shares: with any verdict of a change; failing the limit; of their rows */
};

static struct outcome try_pairs(size_t pairs, size_t repetitions, double factor, const char *limit)
{
    struct conditions limits = {0};
    struct outcome outcome = {0};
    uint64_t seed = 6;
    CHECK(conditions_parse(&limits, limit, true, &(struct error){0}));
    for (size_t pair = 0; pair < pairs; pair++) {
        json_t *base = synthetic(&seed, repetitions, 1), *other = synthetic(&seed, repetitions, factor);
        json_t *comparison = comparison_make(base, other, &(struct conditions){0}, &limits, &(struct error){0});
        size_t changed = 0, failed = 0;
        for (size_t i = 0; i < 10; i++) {
            changed +=
                strstr(get_text(json_array_get(get(comparison, FIELD_ROWS), i), FIELD_VERDICT), "cannot") == NULL;
            failed += json_is_false(get(json_array_get(get(comparison, FIELD_CHECKS), i), FIELD_MET));
        }
        outcome.flagged += (changed > 0) / (double)pairs;
        outcome.failed += (failed > 0) / (double)pairs;
        outcome.rows_failed += (double)failed / 10 / (double)pairs;
        json_decref(comparison);
        json_decref(other);
        json_decref(base);
    }
    printf("\n    x%.2f, %zu repetitions: %.1f %% flagged, %.1f %% fail %s, %.1f %% of rows ", factor, repetitions,
           100 * outcome.flagged, 100 * outcome.failed, limit, 100 * outcome.rows_failed);
    return outcome;
}

TEST(at_most_one_in_twenty_unchanged_pairs_is_flagged)
{
    for (size_t repetitions = 2; repetitions <= 5; repetitions += 3) {
        struct outcome outcome = try_pairs(2000, repetitions, 1, "p99>+10%");
        CHECK(outcome.flagged > 0 && outcome.flagged <= 0.05 && outcome.failed <= outcome.flagged);
    }
}

TEST(a_slowdown_of_a_fifth_is_caught_with_five_repetitions)
{
    struct outcome outcome = try_pairs(500, 5, 1.2, "p99>+10%");
    CHECK(outcome.failed >= 0.9 && outcome.rows_failed >= 0.8);
}

TEST(a_sure_change_below_the_threshold_passes)
{
    struct outcome outcome = try_pairs(20, 100, 1.05, "p99>+10%");
    CHECK(outcome.flagged > 0.99 && outcome.failed == 0);
}

TEST(one_repetition_is_never_a_verdict)
{
    struct outcome outcome = try_pairs(20, 1, 3, "p99>+10%");
    CHECK(outcome.flagged == 0 && outcome.failed == 0);
}
