#include "base/deadline_tracker.h"
#include "base/memory.h"
#include "base/random.h"
#include "tests/check.h"

#include <sys/param.h>

static struct misses misses_of(const struct deadline_tracker *tracker, uint64_t due)
{
    struct deadline_counts counts = {0};
    deadline_counts_add(&counts, tracker, true);
    return deadline_misses(counts, due, due);
}

TEST(lost_and_late_messages_join_in_one_run_of_misses)
{
    struct deadline_tracker tracker = {0};
    deadline_tracker_record(&tracker, 0, true);
    deadline_tracker_record(&tracker, 2, false);
    deadline_tracker_record(&tracker, 4, true);
    CHECK_EQUAL(misses_of(&tracker, 5).missed, 3);
    CHECK_EQUAL(misses_of(&tracker, 5).longest_run, 3);
    CHECK_EQUAL(misses_of(&tracker, 12).longest_run, 7); /* the last ones never came */
    deadline_tracker_record(&tracker, 3, true);          /* overtaken, and still in time */
    CHECK_EQUAL(misses_of(&tracker, 5).longest_run, 2);
}

TEST(a_gap_far_longer_than_the_window_is_one_run)
{
    struct deadline_tracker tracker = {0};
    deadline_tracker_record(&tracker, 0, true);
    deadline_tracker_record(&tracker, UINT64_C(1) << 44, true);
    CHECK_EQUAL(misses_of(&tracker, (UINT64_C(1) << 44) + 1).longest_run, (UINT64_C(1) << 44) - 1);
}

TEST(misses_equal_those_of_a_plain_count_over_many_windows)
{
    enum { COUNT = 5 * DEADLINE_TRACKER_WINDOW };
    for (uint64_t seed = 1; seed <= 4; seed++) {
        struct deadline_tracker tracker = {0};
        bool *met = allocate_scratch(COUNT);
        uint64_t random = seed, missed = 0, run = 0, longest = 0;
        for (uint64_t position = 0; position < COUNT; position++) {
            uint64_t number = position ^ 5, fate = random_next(&random) % (2 + seed); /* neighbours change places */
            met[number] = fate == 0;
            if (fate <= 1)
                deadline_tracker_record(&tracker, number, met[number]);
        }
        for (uint64_t number = 0; number < COUNT; number++) {
            missed += !met[number];
            run = met[number] ? 0 : run + 1;
            longest = MAX(longest, run);
        }
        CHECK_EQUAL(misses_of(&tracker, COUNT).missed, missed);
        CHECK_EQUAL(misses_of(&tracker, COUNT).longest_run, longest);
        free(met);
    }
}
