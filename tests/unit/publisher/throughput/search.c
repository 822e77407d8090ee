#include "publisher/throughput/search.h"
#include "publisher/throughput/verdict.h"
#include "tests/check.h"

struct simulated_link {
    double capacity;
    double flat_out;   /* what it delivers when flooded, as a share of the capacity */
    double endurance;  /* the share that it sustains in a long trial */
    int stalled_trial; /* fails whatever the rate */
};

static uint64_t search_link(struct simulated_link link, uint64_t *elapsed_ns)
{
    struct search search = search_start(0, SECOND);
    *elapsed_ns = 0;
    for (int trial = 0; search.next.kind != TRIAL_NONE; trial++) {
        double limit = link.capacity * (search.next.kind == TRIAL_CONFIRMING ? link.endurance : 1);
        bool stalled = trial == link.stalled_trial;
        CHECK(search.next.kind == TRIAL_FLAT_OUT || search.next.rate * search.next.duration_ns / SECOND >= 1000);
        *elapsed_ns += search.next.duration_ns + 150 * MILLISECOND;
        search_report(&search, !stalled && search.next.rate && (double)search.next.rate <= limit,
                      (uint64_t)(link.capacity * link.flat_out * (stalled ? 0.1 : 1)), *elapsed_ns);
    }
    return search.answer;
}

TEST(it_lands_within_five_percent_in_time_even_after_an_early_stall)
{
    const double capacities[] = {9000, 123456, 650000, 31e6}, flat_outs[] = {0.2, 0.97, 1, 1.3, 3};
    for (size_t c = 0; c < 4; c++) {
        for (size_t f = 0; f < 5; f++) {
            for (int stalled = -1; stalled < 6; stalled++) {
                uint64_t elapsed_ns;
                double found =
                    (double)search_link((struct simulated_link){capacities[c], flat_outs[f], 1, stalled}, &elapsed_ns);
                CHECK(found <= capacities[c] && found >= 0.95 * capacities[c]);
                CHECK(elapsed_ns <= 41 * SECOND);
            }
        }
    }
}

TEST(a_rate_that_only_short_trials_sustain_is_not_the_answer)
{
    uint64_t elapsed_ns, found = search_link((struct simulated_link){500000, 1, 0.8, -1}, &elapsed_ns);
    CHECK(found <= 400000 && found > 250000);
}

TEST(a_link_that_sustains_nothing_gives_no_answer_in_time)
{
    uint64_t elapsed_ns;
    CHECK_EQUAL(search_link((struct simulated_link){10, 50000, 1, -1}, &elapsed_ns), 0);
    CHECK(elapsed_ns <= 41 * SECOND);
}

static void check_verdict(const char *key, json_t *value, bool reached, const char *reason)
{
    json_t *row = json_pack("{si sf sf si si si si s{si si si}}", "offered_rate", 1000, "send_rate", 1000.0,
                            "achieved_rate", 999.0, "received", 1000, "lost", 0, "duration_ns", 1000000000,
                            "backlog_growth_ns", 0, "latency_ns", "count", 1000, "p99", 900, "mean", 400);
    put(get(get(row, "latency_ns"), key) ? get(row, "latency_ns") : row, key, value);
    CHECK_EQUAL(verdict_judge(row, &(struct bounds){1000, 500, 1000}), strcmp(reason, "sustained") == 0);
    CHECK_CONTAINS(get_text(row, "reason"), reason);
    CHECK_EQUAL(json_is_true(get(row, "reached")), reached);
    json_decref(row);
}

TEST(each_way_to_fail_has_its_reason)
{
    check_verdict("lost", json_integer(0), true, "sustained");
    check_verdict("lost", json_integer(1), true, "1 lost");
    check_verdict("reflected", json_integer(1000), true, "sustained");
    check_verdict("reflected", json_integer(993), true, "7 reflections lost");
    check_verdict("send_rate", json_real(980), false, "the sender managed 98.0 %");
    check_verdict("achieved_rate", json_real(500), false, "the receiver managed 50.0 %");
    check_verdict("backlog_growth_ns", json_integer(20000000), true, "backlog grew by 20 ms");
    check_verdict("count", json_integer(999), true, "only 999");
    check_verdict("p99", json_integer(1001), true, "p99 of");
    check_verdict("mean", json_integer(501), true, "mean of");
}
