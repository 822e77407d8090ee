#include "publisher/throughput/verdict.h"
#include "tests/check.h"

/* Judges a row that met its rate, with an overall median of 1 ms and the given one at its second subscriber. */
static void check_backlog(json_int_t median_ns, uint64_t idle_ns, uint64_t seen_ns, const char *reason)
{
    json_t *by_cookie = json_object();
    json_object_set_new(by_cookie, "1", json_pack("{si}", FIELD_P50->key, 1000000));
    json_object_set_new(by_cookie, "2", json_pack("{sI}", FIELD_P50->key, median_ns));
    json_t *row = json_pack("{si sf sf si si si s{si} so}", FIELD_OFFERED_RATE->key, 1000, FIELD_SEND_RATE->key, 1000.0,
                            FIELD_ACHIEVED_RATE->key, 1000.0, FIELD_RECEIVED->key, 1000, FIELD_SUBSCRIBER_COUNT->key, 2,
                            FIELD_DURATION_NS->key, 1000000000, FIELD_LATENCY_NS->key, FIELD_P50->key, 1000000,
                            FIELD_MEASURED_ONE_WAY_NS->key, by_cookie);
    put_count(row, FIELD_LOST, 0);
    put_count(row, FIELD_BACKLOG_GROWTH_NS, 0);
    put_count(get(row, FIELD_LATENCY_NS), FIELD_COUNT, 1000);
    verdict_put_backlog(row, idle_ns, seen_ns);
    verdict_judge(row, &(struct bounds){0});
    CHECK_CONTAINS(get_text(row, FIELD_REASON), reason);
    json_decref(row);
}

TEST(a_backlog_that_stands_at_any_subscriber_is_not_sustained)
{
    check_backlog(2000000, 0, 0, "sustained");
    check_backlog(4400000000, 0, 0, "a backlog of 4.4 s did not drain");
    check_backlog(2000000, 0, 300 * MILLISECOND, "a backlog of 300 ms did not drain");
}

TEST(a_long_path_is_no_backlog)
{
    check_backlog(300000000, 320 * MILLISECOND, 0, "sustained");
}

/* Judges a row that is sustained but for one value. NULL removes the field. */
static void check_verdict(const struct result_field *field, json_t *value, bool reached, const char *reason)
{
    json_t *row =
        json_pack("{si sf sf si si si si si s{si si si}}", FIELD_OFFERED_RATE->key, 1000, FIELD_SEND_RATE->key, 1000.0,
                  FIELD_ACHIEVED_RATE->key, 999.0, FIELD_RECEIVED->key, 1000, FIELD_LOST->key, 0,
                  FIELD_DURATION_NS->key, 1000000000, FIELD_BACKLOG_NS->key, 0, FIELD_BACKLOG_GROWTH_NS->key, 0,
                  FIELD_LATENCY_NS->key, FIELD_COUNT->key, 1000, FIELD_P99->key, 900, FIELD_MEAN->key, 400);
    json_t *latency = get(row, FIELD_LATENCY_NS), *object = get(latency, field) ? latency : row;
    remove_field(object, field);
    put(object, field, value);
    CHECK_EQUAL(verdict_judge(row, &(struct bounds){1000, 500, 1000}), strcmp(reason, "sustained") == 0);
    CHECK_CONTAINS(get_text(row, FIELD_REASON), reason);
    CHECK_EQUAL(json_is_true(get(row, FIELD_REACHED)), reached);
    json_decref(row);
}

TEST(each_way_to_fail_has_its_reason)
{
    check_verdict(FIELD_LOST, json_integer(0), true, "sustained");
    check_verdict(FIELD_LOST, json_integer(1), true, "1 lost");
    check_verdict(FIELD_REFLECTED, json_integer(1000), true, "sustained");
    check_verdict(FIELD_REFLECTED, json_integer(993), true, "7 reflections lost");
    check_verdict(FIELD_SEND_RATE, json_real(980), false, "the sender managed 98.0 %");
    check_verdict(FIELD_ACHIEVED_RATE, json_real(500), false, "the receiver managed 50.0 %");
    check_verdict(FIELD_STABLE_RATE, json_real(900), true, "the stores managed 90.0 %");
    check_verdict(FIELD_OUT_OF_FLIGHT, json_integer(1), true, "the flight ran out");
    check_verdict(FIELD_BACKLOG_GROWTH_NS, json_integer(20000000), true, "backlog grew by 20 ms");
    check_verdict(FIELD_COUNT, json_integer(999), true, "only 999");
    check_verdict(FIELD_P99, json_integer(1001), true, "p99 of");
    check_verdict(FIELD_MEAN, json_integer(501), true, "mean of");
}

TEST(a_missing_figure_is_not_taken_for_zero)
{
    check_verdict(FIELD_LOST, NULL, true, "lost was not measured");
    check_verdict(FIELD_BACKLOG_NS, NULL, true, "backlog_ns was not measured");
    check_verdict(FIELD_BACKLOG_GROWTH_NS, json_null(), true, "backlog_growth_ns was not measured");
    check_verdict(FIELD_ACHIEVED_RATE, json_null(), false, "achieved_rate was not measured");
    check_verdict(FIELD_LATENCY_NS, NULL, true, "latency_ns was not measured");
}

TEST(a_derived_time_that_was_not_positive_is_within_its_bound)
{
    check_verdict(FIELD_MEAN, json_null(), true, "sustained");
}
