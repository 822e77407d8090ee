#include "publisher/throughput/verdict.h"
#include "tests/check.h"

/* Judges a row that met its rate, with a pooled median of 1 ms and the given one at its second subscriber. */
static void check_backlog(json_int_t median_ns, uint64_t idle_ns, uint64_t seen_ns, const char *reason)
{
    json_t *row =
        json_pack("{si sf sf si si si s{si} s{s{si} s{sI}}}", "offered_rate", 1000, "send_rate", 1000.0,
                  "achieved_rate", 1000.0, "received", 1000, "subscriber_count", 2, "duration_ns", 1000000000,
                  "latency_ns", "p50", 1000000, "measured_one_way_ns", "1", "p50", 1000000, "2", "p50", median_ns);
    verdict_put_backlog(row, idle_ns, seen_ns);
    verdict_judge(row, &(struct bounds){0});
    CHECK_CONTAINS(get_text(row, "reason"), reason);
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
