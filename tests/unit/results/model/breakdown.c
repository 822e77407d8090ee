#include "results/model/breakdown.h"
#include "base/memory.h"
#include "tests/check.h"

#include <math.h>

/* The medians are of the four legs of a run without a type. */
static json_t *explain(const uint64_t medians_ns[4][BREAKDOWN_ROUNDS])
{
    struct leg_times *legs = allocate(LEG_COUNT * sizeof *legs);
    static const enum leg run[] = {LEG_NULL, LEG_FLOOR, LEG_SPINNING, LEG_CHOSEN};
    for (size_t i = 0; i < COUNT_OF(run); i++) {
        for (int round = 0; round < BREAKDOWN_ROUNDS && medians_ns[i][round]; round++) {
            legs[run[i]].medians_ns[round] = (double)medians_ns[i][round];
            histogram_record(&legs[run[i]].pooled, medians_ns[i][round]);
        }
    }
    json_t *rows = json_pack("[{so s{sI}}]", FIELD_EXPLAIN->key, breakdown_of(legs), FIELD_ROUND_TRIP_NS->key,
                             FIELD_P50->key, (json_int_t)histogram_percentile(&legs[LEG_CHOSEN].pooled, 500000));
    free(legs);
    return rows;
}

static const json_t *part(const json_t *rows, const struct result_field *field)
{
    return get(get(json_array_get(rows, 0), FIELD_EXPLAIN), field);
}

static json_t *noisy_row(void)
{
    return explain((const uint64_t[][BREAKDOWN_ROUNDS]){
        {10, 10, 10, 10, 10}, {200, 201, 199, 200, 200}, {500, 505, 495, 500, 500}, {300, 1900, 1000, 200, 1800}});
}

TEST(a_smaller_part_is_not_called_the_largest_because_the_larger_is_noisy)
{
    json_t *rows = noisy_row();
    struct part_share ranked[LEG_COUNT];
    CHECK_EQUAL(get_number(part(rows, FIELD_PART_DDSWEEP), FIELD_NS), 10);
    CHECK_EQUAL(get_number(part(rows, FIELD_PART_PATH), FIELD_NS), 190);
    CHECK_EQUAL(get_number(part(rows, FIELD_PART_MIDDLEWARE), FIELD_NS), 300);
    CHECK_EQUAL(get_number(part(rows, FIELD_PART_WAKE_UP), FIELD_NS), 500);
    CHECK(json_is_true(get(part(rows, FIELD_PART_WAKE_UP), FIELD_WITHIN_NOISE)));
    CHECK(breakdown_rank(rows, ranked) > 1);
    CHECK(ranked[0].field == FIELD_PART_WAKE_UP);
    CHECK(ranked[1].field == FIELD_PART_MIDDLEWARE);
    json_decref(rows);
}

TEST(a_noisy_row_does_not_dilute_the_share_that_the_others_show)
{
    json_t *rows = explain((const uint64_t[][BREAKDOWN_ROUNDS]){
        {10, 10, 10, 10, 10}, {200, 200, 200, 200, 200}, {410, 410, 410, 410, 410}, {990, 1010, 1000, 1000, 1000}});
    for (int i = 0; i < 3; i++)
        json_array_append(rows, json_array_get(rows, 0));
    json_t *noisy = noisy_row();
    json_array_extend(rows, noisy);
    struct part_share ranked[LEG_COUNT];
    CHECK_EQUAL(breakdown_rank(rows, ranked), 1);
    CHECK(ranked[0].field == FIELD_PART_WAKE_UP);
    CHECK_EQUAL(lround(100 * ranked[0].shown), 59);
    CHECK_EQUAL(ranked[0].noisy_rows, 1);
    json_decref(noisy);
    json_decref(rows);
}

TEST(a_part_that_exceeds_the_whole_is_no_answer)
{
    json_t *rows = explain((const uint64_t[][BREAKDOWN_ROUNDS]){
        {10, 10, 10, 10, 10}, {20, 20, 20, 20, 20}, {900, 900, 900, 900, 900}, {100, 100, 100, 100, 100}});
    struct part_share ranked[LEG_COUNT];
    CHECK_EQUAL(breakdown_rank(rows, ranked), 0);
    json_decref(rows);
}

TEST(our_own_work_is_named_when_it_is_the_largest_part)
{
    json_t *rows = explain((const uint64_t[][BREAKDOWN_ROUNDS]){{60, 60, 60, 60, 60}, {0}, {0}, {90, 90, 90, 90, 90}});
    struct part_share ranked[LEG_COUNT];
    CHECK_EQUAL(breakdown_rank(rows, ranked), 1);
    CHECK(ranked[0].field == FIELD_PART_DDSWEEP);
    json_decref(rows);
}

TEST(a_spinning_floor_has_neither_middleware_nor_wake_up)
{
    json_t *rows = explain((const uint64_t[][BREAKDOWN_ROUNDS]){{10, 10, 10, 10, 10}, {0}, {0}, {90, 90, 90, 90, 90}});
    CHECK_EQUAL(get_number(part(rows, FIELD_PART_PATH), FIELD_NS), 80);
    CHECK(json_is_null(part(rows, FIELD_PART_MIDDLEWARE)) && json_is_null(part(rows, FIELD_PART_WAKE_UP)));
    json_decref(rows);
}

TEST(serialization_is_what_a_type_adds_to_octets_and_is_no_part_without_one)
{
    struct leg_times *legs = allocate(LEG_COUNT * sizeof *legs);
    for (enum leg leg = 0; leg < LEG_COUNT; leg++)
        histogram_record(&legs[leg].pooled, UINT64_C(10) << leg);
    json_t *typed = breakdown_of(legs), *plain = noisy_row();
    CHECK_EQUAL(get_number(get(typed, FIELD_PART_WAKE_UP), FIELD_NS), 40);
    CHECK_EQUAL(get_number(get(typed, FIELD_PART_SERIALIZATION), FIELD_NS), 80);
    CHECK(!part(plain, FIELD_PART_SERIALIZATION));
    json_decref(plain);
    json_decref(typed);
    free(legs);
}
