#include "publisher/latency/ping_timeout.h"
#include "tests/check.h"

static struct ping_timeout after_echoes(int count, uint64_t round_trip_ns)
{
    struct ping_timeout ping_timeout = {0};
    for (int i = 0; i < count; i++)
        ping_timeout_on_echo(&ping_timeout, round_trip_ns);
    return ping_timeout;
}

TEST(the_wait_is_short_only_while_the_path_loses_samples)
{
    struct ping_timeout ping_timeout = after_echoes(50, 30 * MICROSECOND);
    CHECK_EQUAL(ping_timeout_ns(&ping_timeout), PING_TIMEOUT_LOSSLESS_NS);
    ping_timeout_on_miss(&ping_timeout);
    CHECK_EQUAL(ping_timeout_ns(&ping_timeout), 160 * MICROSECOND);
    for (int i = 0; i < 1000; i++)
        ping_timeout_on_echo(&ping_timeout, 30 * MICROSECOND);
    CHECK_EQUAL(ping_timeout_ns(&ping_timeout), PING_TIMEOUT_LOSSLESS_NS);
}

TEST(a_stalled_echoer_is_not_buried_in_pings)
{
    struct ping_timeout ping_timeout = after_echoes(50, 30 * MICROSECOND);
    for (uint64_t waited_ns = 0; waited_ns < SECOND; waited_ns += ping_timeout_ns(&ping_timeout))
        ping_timeout_on_miss(&ping_timeout);
    CHECK(ping_timeout.misses < 50);
}

TEST(a_slow_path_is_given_longer_than_its_round_trip)
{
    struct ping_timeout ping_timeout = after_echoes(5, 600 * MILLISECOND);
    CHECK(ping_timeout_ns(&ping_timeout) > SECOND);
}

TEST(a_path_whose_missed_echoes_all_come_is_slow_and_not_lossy)
{
    struct ping_timeout ping_timeout = after_echoes(50, 30 * MICROSECOND);
    ping_timeout_on_miss(&ping_timeout);
    ping_timeout_on_miss(&ping_timeout);
    ping_timeout_on_late_echo(&ping_timeout);
    CHECK(ping_timeout_ns(&ping_timeout) < MILLISECOND);
    ping_timeout_on_late_echo(&ping_timeout);
    CHECK_EQUAL(ping_timeout_ns(&ping_timeout), PING_TIMEOUT_LOSSLESS_NS);
}
