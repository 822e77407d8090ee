#include "results/breakdown.h"
#include "base/memory.h"
#include "tests/check.h"

static json_t *explain(const uint64_t medians_ns[LEG_COUNT][BREAKDOWN_ROUNDS])
{
    struct leg_times *legs = allocate(LEG_COUNT * sizeof *legs);
    for (enum leg leg = 0; leg < LEG_COUNT; leg++) {
        for (int round = 0; round < BREAKDOWN_ROUNDS && medians_ns[leg][round]; round++) {
            legs[leg].medians_ns[round] = (double)medians_ns[leg][round];
            histogram_record(&legs[leg].pooled, medians_ns[leg][round]);
        }
    }
    json_t *rows = json_pack("[{so s{sI}}]", "explain", breakdown_of(legs), "round_trip_ns", "p50",
                             (json_int_t)histogram_percentile(&legs[LEG_CHOSEN].pooled, 500000));
    free(legs);
    return rows;
}

static const json_t *part(const json_t *rows, const char *key)
{
    return get(get(json_array_get(rows, 0), "explain"), key);
}

TEST(a_part_that_the_rounds_disagree_on_is_noise_and_is_never_advised)
{
    json_t *rows = explain((const uint64_t[][BREAKDOWN_ROUNDS]){
        {10, 10, 10, 10, 10}, {200, 201, 199, 200, 200}, {500, 505, 495, 500, 500}, {300, 1900, 1000, 200, 1800}});
    double share;
    CHECK_EQUAL(get_number(part(rows, "ddsweep"), "ns"), 10);
    CHECK_EQUAL(get_number(part(rows, "path"), "ns"), 190);
    CHECK_EQUAL(get_number(part(rows, "middleware"), "ns"), 300);
    CHECK_EQUAL(get_number(part(rows, "wake_up"), "ns"), 500);
    CHECK(json_is_true(get(part(rows, "wake_up"), "within_noise")));
    CHECK_CONTAINS(breakdown_largest_part(rows, &share), "middleware");
    CHECK(share == 0.3);
    json_decref(rows);
}

TEST(a_spinning_floor_has_neither_middleware_nor_wake_up)
{
    json_t *rows = explain((const uint64_t[][BREAKDOWN_ROUNDS]){{10, 10, 10, 10, 10}, {0}, {0}, {90, 90, 90, 90, 90}});
    CHECK_EQUAL(get_number(part(rows, "path"), "ns"), 80);
    CHECK(json_is_null(part(rows, "middleware")) && json_is_null(part(rows, "wake_up")));
    json_decref(rows);
}
