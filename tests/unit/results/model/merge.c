#include "results/model/merge.h"

#include "base/memory.h"
#include "base/text.h"
#include "results/stats/distribution.h"
#include "tests/check.h"

#include <math.h>

TEST(pooled_repetitions_are_as_one_run_of_all_their_samples)
{
    struct histogram *all = allocate(sizeof *all), *own = allocate(sizeof *own);
    json_t *results = json_array();
    uint64_t seed = 7;
    for (int run = 1; run <= 3; run++) {
        histogram_reset(own);
        for (int i = 0; i < 5000 * run; i++)
            histogram_record(own, 20000 * (uint64_t)run + random_next(&seed) % 90001);
        histogram_add(all, own);
        json_array_append_new(results,
                              json_pack("{ss s[{si si si sf si sb so so}]}", "status", "ok", "rows", "size_bytes", 16,
                                        "lost", run, "duration_ns", 1000 * run, "achieved_rate", 60.0 / run,
                                        "longest_burst", run, "complete", run != 2, "round_trip_ns",
                                        distribution_of(own), "one_way_ns", distribution_halved(own)));
    }
    json_t *pooled = merge_results(results), *row = json_array_get(get(pooled, "rows"), 0);
    json_t *expected[] = {distribution_of(all), distribution_halved(all)};
    static const char *const keys[] = {"count", "min", "mean", "stddev", "p50", "p90", "p99", "p99_9", "p99_99", "max"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        CHECK(fabs(get_number(get(row, "round_trip_ns"), keys[i]) - get_number(expected[0], keys[i])) < 0.001);
        CHECK(fabs(get_number(get(row, "one_way_ns"), keys[i]) - get_number(expected[1], keys[i])) < 0.001);
    }
    CHECK_EQUAL(get_count(row, "size_bytes"), 16);
    CHECK_EQUAL(get_count(row, "lost"), 6);
    CHECK_EQUAL(get_count(row, "longest_burst"), 3);
    CHECK(get_number(row, "achieved_rate") == 30 && json_is_false(get(row, "complete")));
    CHECK_EQUAL(json_array_size(get(row, "repetitions")), 3);
    json_t *made[] = {expected[0], expected[1], pooled, results};
    for (size_t i = 0; i < COUNT_OF(made); i++)
        json_decref(made[i]);
    free(own);
    free(all);
}

TEST(repeated_searches_give_their_median_and_keep_every_trial)
{
    json_t *results = json_array();
    static const int answers[] = {300, 100, 900, 200};
    for (size_t i = 0; i < COUNT_OF(answers); i++)
        json_array_append_new(results,
                              json_pack("{ss s[{si ss}] s[{si si}]}", "status", "ok", "rows", "size_bytes", 76, "trial",
                                        "short", "searches", "size_bytes", 76, "max_sustained_rate", answers[i]));
    json_t *pooled = merge_results(results);
    CHECK_EQUAL(get_count(pooled, "max_sustained_rate"), 200);
    CHECK_EQUAL(get_count(json_array_get(get(pooled, "rows"), 3), "repetition"), 4);
    CHECK_EQUAL(json_array_size(get(json_array_get(get(pooled, "searches"), 0), "repetitions")), 4);
    json_decref(pooled);
    json_decref(results);
}

static json_t *pool_text(const char *text)
{
    json_t *results = json_loads(text, 0, NULL), *pooled = merge_results(results);
    json_decref(results);
    return pooled;
}

static void check_list(const json_t *pooled, const char *key, const char *expected)
{
    char *text = json_dumps(get(json_array_get(get(pooled, "rows"), 0), key), JSON_COMPACT | JSON_ENCODE_ANY);
    CHECK_CONTAINS(text, expected);
    free(text);
}

#define RUN(row) "{\"status\":\"ok\",\"rows\":[{" row "}]}"
#define RECOVERY(cookie, count) "{\"cookie\":" #cookie ",\"recovered\":" #count "}"
#define PROCESS(role, bytes) "{\"role\":\"" #role "\",\"resident_bytes\":" #bytes "}"

/* clang-format off */
TEST(entries_are_pooled_by_whose_they_are_and_not_by_their_place)
{
    json_t *pooled = pool_text("[" RUN("\"recoveries\":[]") ","
                                   RUN("\"recoveries\":[" RECOVERY(3, 30) "]") ","
                                   RUN("\"recoveries\":[" RECOVERY(1, 1) "," RECOVERY(3, 300) "]") "]");
    check_list(pooled, "recoveries", "[" RECOVERY(1, 1) "," RECOVERY(3, 330) "]");
    json_decref(pooled);
    pooled = pool_text("[" RUN("\"processes\":[" PROCESS(provider, 1) "," PROCESS(hub, 2) "," PROCESS(hub, 30) "]") ","
                           RUN("\"processes\":[" PROCESS(hub, 20) "," PROCESS(hub, 3) "]") "]");
    check_list(pooled, "processes", "[" PROCESS(provider, 1) "," PROCESS(hub, 20) "," PROCESS(hub, 30) "]");
    json_decref(pooled);
}
/* clang-format on */

TEST(a_derived_figure_that_was_not_positive_stays_missing_in_the_pool)
{
    struct histogram *round_trips = allocate(sizeof *round_trips);
    static const uint64_t times_ns[] = {400, 900, 1000};
    for (size_t i = 0; i < COUNT_OF(times_ns); i++)
        histogram_record(round_trips, times_ns[i]);
    json_t *run = json_pack("{ss s[{sf so}]}", "status", "ok", "rows", "return_leg_ns", 500.0, "latency_ns",
                            distribution_less(round_trips, 500));
    json_t *results = json_pack("[Oo]", run, run), *pooled = merge_results(results);
    const json_t *latency = get(json_array_get(get(pooled, "rows"), 0), "latency_ns");
    CHECK(json_is_null(get(latency, "min")));
    CHECK_CONTAINS(get_text(latency, "note"), "return leg");
    CHECK_EQUAL(get_count(latency, "count"), 6);
    CHECK_EQUAL(get_count(latency, "p50"), 400);
    json_decref(pooled);
    json_decref(results);
    free(round_trips);
}
