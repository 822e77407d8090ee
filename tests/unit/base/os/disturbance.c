#include "base/os/disturbance.h"
#include "base/os/clock.h"
#include "tests/check.h"

static bool preempted(uint64_t elapsed_ms, uint64_t cpu_ms, uint64_t switches)
{
    return disturbance_was_preempted(&(struct disturbance){
        .elapsed_ns = elapsed_ms * MILLISECOND, .cpu_ns = cpu_ms * MILLISECOND, .involuntary_switches = switches});
}

TEST(preemptions_are_allowed_by_the_wall_clock)
{
    CHECK(!preempted(8000, 16000, 430) && preempted(8000, 16000, 431));
    CHECK(!preempted(8000, 3000, 430) && preempted(8000, 3000, 431));
    CHECK(!preempted(8000, 0, 430) && preempted(8000, 0, 431));
}

TEST(a_process_that_seldom_ran_is_allowed_fewer)
{
    CHECK(!preempted(8000, 700, 135) && preempted(8000, 700, 136));
}
