#include "publisher/latency/ping_timeout.h"
#include "tests/check.h"

static struct patience after_echoes(int count, uint64_t round_trip_ns)
{
    struct patience patience = {0};
    for (int i = 0; i < count; i++)
        patience_on_echo(&patience, round_trip_ns);
    return patience;
}

TEST(the_wait_is_short_only_while_the_path_loses_samples)
{
    struct patience patience = after_echoes(50, 30 * MICROSECOND);
    CHECK_EQUAL(patience_ns(&patience), PATIENCE_CALM_NS);
    patience_on_miss(&patience);
    CHECK_EQUAL(patience_ns(&patience), 160 * MICROSECOND);
    for (int i = 0; i < 1000; i++)
        patience_on_echo(&patience, 30 * MICROSECOND);
    CHECK_EQUAL(patience_ns(&patience), PATIENCE_CALM_NS);
}

TEST(a_stalled_echoer_is_not_buried_in_pings)
{
    struct patience patience = after_echoes(50, 30 * MICROSECOND);
    for (uint64_t waited_ns = 0; waited_ns < SECOND; waited_ns += patience_ns(&patience))
        patience_on_miss(&patience);
    CHECK(patience.misses < 50);
}

TEST(a_slow_path_is_given_longer_than_its_round_trip)
{
    struct patience patience = after_echoes(5, 600 * MILLISECOND);
    CHECK(patience_ns(&patience) > SECOND);
}

TEST(a_path_whose_missed_echoes_all_come_is_slow_and_not_lossy)
{
    struct patience patience = after_echoes(50, 30 * MICROSECOND);
    patience_on_miss(&patience);
    patience_on_miss(&patience);
    patience_on_late_echo(&patience);
    CHECK(patience_ns(&patience) < MILLISECOND);
    patience_on_late_echo(&patience);
    CHECK_EQUAL(patience_ns(&patience), PATIENCE_CALM_NS);
}
