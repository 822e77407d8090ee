#include "base/pacer.h"
#include "base/os/clock.h"
#include "tests/check.h"

TEST(the_schedule_does_not_drift_or_overflow)
{
    struct pacer thirds = {.start_ns = 5, .rate_hz = 3}, fast = {.rate_hz = 999999999};
    CHECK_EQUAL(pacer_due_ns(&thirds, 1), 5 + 333333333);
    CHECK_EQUAL(pacer_due_ns(&thirds, 3000000), 5 + 1000000 * SECOND);
    CHECK_EQUAL(pacer_due_ns(&fast, UINT64_C(999999999) * 50000), 50000 * SECOND);
}

TEST(a_message_counts_as_due_from_its_due_time_on)
{
    uint64_t seed = 1, wrong = 0;
    for (int i = 0; i < 20000; i++) {
        struct pacer pacer = {.start_ns = 1000, .rate_hz = 1 + random_next(&seed) % (i % 2 ? 100 : 900000000)};
        pacer.tick_hz = i % 3 ? 0 : 1 + random_next(&seed) % 5000;
        uint64_t index = random_next(&seed) % (pacer.rate_hz * 10000), due_ns = pacer_due_ns(&pacer, index);
        wrong += pacer_due_count(&pacer, due_ns) <= index || pacer_due_count(&pacer, due_ns - 1) > index;
    }
    CHECK_EQUAL(wrong, 0);
}
