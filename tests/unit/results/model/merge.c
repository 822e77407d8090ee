#include "results/model/merge.h"

#include "base/memory.h"
#include "base/text.h"
#include "results/stats/distribution.h"
#include "tests/check.h"

#include <math.h>

TEST(merged_repetitions_are_as_one_run_of_all_their_samples)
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
                              json_pack("{ss ss s[{si si si sf si sb}] s[{so so}]}", FIELD_TEST->key, "throughput",
                                        FIELD_STATUS->key, "ok", FIELD_ROWS->key, FIELD_SIZE_BYTES->key, 16,
                                        FIELD_LOST->key, run, FIELD_DURATION_NS->key, 1000 * run,
                                        FIELD_ACHIEVED_RATE->key, 60.0 / run, FIELD_LONGEST_BURST->key, run,
                                        FIELD_COMPLETE->key, run != 2, FIELD_BASELINE->key, FIELD_ROUND_TRIP_NS->key,
                                        distribution_of(own), FIELD_ONE_WAY_NS->key, distribution_halved(own)));
    }
    json_t *merged = merge_results(results), *row = json_array_get(get(merged, FIELD_ROWS), 0);
    json_t *baseline = json_array_get(get(merged, FIELD_BASELINE), 0);
    json_t *expected[] = {distribution_of(all), distribution_halved(all)};
    static const struct result_field *const fields[] = {FIELD_COUNT, FIELD_MIN, FIELD_MEAN,  FIELD_STDDEV, FIELD_P50,
                                                        FIELD_P90,   FIELD_P99, FIELD_P99_9, FIELD_P99_99, FIELD_MAX};
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        CHECK(fabs(get_number(get(baseline, FIELD_ROUND_TRIP_NS), fields[i]) - get_number(expected[0], fields[i])) <
              0.001);
        CHECK(fabs(get_number(get(baseline, FIELD_ONE_WAY_NS), fields[i]) - get_number(expected[1], fields[i])) <
              0.001);
    }
    CHECK_EQUAL(get_count(row, FIELD_SIZE_BYTES), 16);
    CHECK_EQUAL(get_count(row, FIELD_LOST), 6);
    CHECK_EQUAL(get_count(row, FIELD_LONGEST_BURST), 3);
    CHECK(get_number(row, FIELD_ACHIEVED_RATE) == 30 && json_is_false(get(row, FIELD_COMPLETE)));
    CHECK_EQUAL(json_array_size(get(row, FIELD_REPETITIONS)), 3);
    json_t *made[] = {expected[0], expected[1], merged, results};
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
        json_array_append_new(results, json_pack("{ss ss s[{si ss}] s[{si si}]}", FIELD_TEST->key, "throughput",
                                                 FIELD_STATUS->key, "ok", FIELD_ROWS->key, FIELD_SIZE_BYTES->key, 76,
                                                 FIELD_TRIAL->key, "short", FIELD_SEARCHES->key, FIELD_SIZE_BYTES->key,
                                                 76, FIELD_MAX_SUSTAINED_RATE->key, answers[i]));
    json_t *merged = merge_results(results);
    CHECK_EQUAL(get_count(merged, FIELD_MAX_SUSTAINED_RATE), 200);
    CHECK_EQUAL(get_count(json_array_get(get(merged, FIELD_ROWS), 3), FIELD_REPETITION), 4);
    CHECK_EQUAL(json_array_size(get(json_array_get(get(merged, FIELD_SEARCHES), 0), FIELD_REPETITION_COUNT)), 4);
    json_decref(merged);
    json_decref(results);
}

static json_t *merge_text(const char *text)
{
    json_t *results = json_loads(text, 0, NULL), *merged = merge_results(results);
    json_decref(results);
    return merged;
}

static void check_list(const json_t *merged, const struct result_field *field, const char *expected)
{
    char *text = json_dumps(get(json_array_get(get(merged, FIELD_ROWS), 0), field), JSON_COMPACT | JSON_ENCODE_ANY);
    CHECK_CONTAINS(text, expected);
    free(text);
}

#define RUN(test, row) "{\"test\":\"" #test "\",\"status\":\"ok\",\"rows\":[{" row "}]}"
#define RECOVERY(cookie, count) "{\"cookie\":" #cookie ",\"recovered\":" #count "}"
#define PROCESS(role, bytes) "{\"role\":\"" #role "\",\"resident_bytes\":" #bytes "}"

/* clang-format off */
TEST(entries_are_merged_by_whose_they_are_and_not_by_their_place)
{
    json_t *merged = merge_text("[" RUN(throughput, "\"recoveries\":[]") ","
                                   RUN(throughput, "\"recoveries\":[" RECOVERY(3, 30) "]") ","
                                   RUN(throughput, "\"recoveries\":[" RECOVERY(1, 1) "," RECOVERY(3, 300) "]") "]");
    check_list(merged, FIELD_RECOVERIES, "[" RECOVERY(1, 1) "," RECOVERY(3, 330) "]");
    json_decref(merged);
    merged = merge_text(
        "[" RUN(market, "\"processes\":[" PROCESS(provider, 1) "," PROCESS(hub, 2) "," PROCESS(hub, 30) "]") ","
            RUN(market, "\"processes\":[" PROCESS(hub, 20) "," PROCESS(hub, 3) "]") "]");
    check_list(merged, FIELD_PROCESSES, "[" PROCESS(provider, 1) "," PROCESS(hub, 20) "," PROCESS(hub, 30) "]");
    json_decref(merged);
}

TEST(a_field_is_merged_by_its_rule_and_not_by_how_its_number_is_written)
{
    json_t *merged = merge_text("[" RUN(throughput, "\"achieved_rate\":100,\"lost\":1.0,\"unknown\":1") ","
                                   RUN(throughput, "\"achieved_rate\":300,\"lost\":3.0,\"unknown\":2") "]");
    const json_t *row = json_array_get(get(merged, FIELD_ROWS), 0);
    CHECK_EQUAL(get_count(row, FIELD_ACHIEVED_RATE), 200);
    CHECK_EQUAL(get_count(row, FIELD_LOST), 4);
    CHECK(!json_object_get(row, "unknown"));
    json_decref(merged);
}
/* clang-format on */

TEST(a_derived_figure_that_was_not_positive_stays_missing_when_merged)
{
    struct histogram *round_trips = allocate(sizeof *round_trips);
    static const uint64_t times_ns[] = {400, 900, 1000};
    for (size_t i = 0; i < COUNT_OF(times_ns); i++)
        histogram_record(round_trips, times_ns[i]);
    json_t *run =
        json_pack("{ss ss s[{sf so}]}", FIELD_TEST->key, "throughput", FIELD_STATUS->key, "ok", FIELD_ROWS->key,
                  FIELD_RETURN_LEG_NS->key, 500.0, FIELD_LATENCY_NS->key, distribution_less(round_trips, 500));
    json_t *results = json_pack("[Oo]", run, run), *merged = merge_results(results);
    const json_t *latency = get(json_array_get(get(merged, FIELD_ROWS), 0), FIELD_LATENCY_NS);
    CHECK(json_is_null(get(latency, FIELD_MIN)));
    CHECK_CONTAINS(get_text(latency, FIELD_NOTE), "return leg");
    CHECK_EQUAL(get_count(latency, FIELD_COUNT), 6);
    CHECK_EQUAL(get_count(latency, FIELD_P50), 400);
    json_decref(merged);
    json_decref(results);
    free(round_trips);
}

TEST(repetitions_give_one_warning_for_one_cause)
{
    json_t *result = json_pack("{s[ss]}", "warnings", "a backlog of 303.5 ms, at first", "subscriber 1 left");
    CHECK(result_has_warning_like(result, 2, "a backlog of 1.2 s, at first"));
    CHECK(!result_has_warning_like(result, 2, "a backlog of 1.2 s, at last"));
    CHECK(!result_has_warning_like(result, 2, "subscriber 2 left"));
    CHECK(!result_has_warning_like(result, 1, "subscriber 1 left"));
    json_decref(result);
}
