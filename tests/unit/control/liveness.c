#include "control/liveness.h"

#include "base/os/clock.h"
#include "tests/check.h"

TEST(a_peer_is_silent_from_one_timeout_after_its_last_message)
{
    struct liveness liveness = liveness_start(10 * SECOND, SECOND);
    CHECK(!liveness_is_silent(&liveness, 11 * SECOND - 1));
    CHECK(liveness_is_silent(&liveness, 11 * SECOND));
    liveness_renew(&liveness, 8 * SECOND);
    CHECK(!liveness_is_silent(&liveness, 11 * SECOND));
    CHECK_EQUAL(liveness_deadline_ns(&liveness), 18 * SECOND);
}

TEST(the_error_names_the_silent_peer_and_the_cure)
{
    struct liveness liveness = liveness_start(10 * SECOND, 0);
    struct error error = {0};
    CHECK(!liveness_fail(&liveness, "the hub on b", &error));
    CHECK_CONTAINS(error.text, "the hub on b has been silent for 10 s");
    CHECK_CONTAINS(error.text, "raise --timeout");
}

TEST(keep_alives_come_four_times_in_a_timeout_but_never_flood)
{
    CHECK_EQUAL(liveness_keep_alive_interval_ns(8 * SECOND), 2 * SECOND);
    CHECK_EQUAL(liveness_keep_alive_interval_ns(0), 10 * MILLISECOND);
}
