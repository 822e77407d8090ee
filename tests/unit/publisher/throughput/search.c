#include "publisher/throughput/search.h"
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
        struct trial_outcome outcome = {!stalled && search.next.rate && (double)search.next.rate <= limit, true,
                                        (uint64_t)(link.capacity * link.flat_out * (stalled ? 0.1 : 1))};
        search_report(&search, outcome, *elapsed_ns);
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

TEST(a_capacity_that_collapses_after_the_short_trials_is_still_found_within_a_minute)
{
    uint64_t elapsed_ns, found = search_link((struct simulated_link){500000, 1, 0.02, -1}, &elapsed_ns);
    CHECK(found <= 10000 && found > 5000);
    CHECK(elapsed_ns > 41 * SECOND && elapsed_ns < 60 * SECOND);
}

TEST(a_link_that_sustains_nothing_gives_no_answer_in_time)
{
    uint64_t elapsed_ns;
    CHECK_EQUAL(search_link((struct simulated_link){10, 50000, 1, -1}, &elapsed_ns), 0);
    CHECK(elapsed_ns <= 41 * SECOND);
}

TEST(without_a_flat_out_rate_it_starts_low)
{
    struct search search = search_start(0, SECOND);
    search_report(&search, (struct trial_outcome){.has_achieved_rate = false}, SECOND);
    CHECK_EQUAL(search.next.rate, 2 * SEARCH_TIMED_MESSAGES);
}
