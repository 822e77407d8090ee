#include "stream/interval.h"

#include "tests/check.h"

TEST(ends_of_intervals_stay_on_their_grid_after_a_stall)
{
    CHECK_EQUAL(interval_next_end_ns(105, 10, 105), 115);
    CHECK_EQUAL(interval_next_end_ns(105, 10, 114), 115);
    CHECK_EQUAL(interval_next_end_ns(105, 10, 135), 145);
}

TEST(the_first_interval_leaves_out_the_warm_up)
{
    struct interval_meter meter = {.last.clock_ns = 100, .start_ns = 300};
    json_t *interval = interval_describe_span(&meter, &(struct interval_totals){.clock_ns = 1000});
    CHECK_EQUAL(get_count(interval, FIELD_DURATION_NS), 700);
    json_decref(interval);
}
