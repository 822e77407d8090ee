/* What every transport must do. */
#include "tests/check.h"
#include "tests/conformance/rig.h"

#include <signal.h>

static const size_t sizes[] = {16, 17, 23, 24, 255, 1344, 1473, 8192, 14721, RIG_MAX_SIZE};
enum { ROUNDS = 40, FLOOD = 4000, FLOOD_SIZE = 4096 };

static bool send_in_lockstep(struct rig *rig, struct link *link)
{
    for (size_t i = 0; i < ROUNDS * COUNT_OF(sizes); i++) {
        while (rig_send(rig, link, sizes[i % COUNT_OF(sizes)]) != SEND_OK)
            if (!rig_pause())
                return false;
        for (uint32_t cookie = 0; cookie <= rig->config.last_cookie; cookie++)
            while (rig->ends[cookie].received < rig->sent)
                if (!rig_pause())
                    return false;
    }
    return true;
}

static void check_nothing_was_harmed(const struct rig *rig)
{
    for (uint32_t cookie = 0; cookie <= rig->config.last_cookie; cookie++) {
        CHECK_EQUAL(rig->ends[cookie].damaged, 0);
        CHECK_EQUAL(rig->ends[cookie].disordered, 0);
    }
}

static void check_all_arrived(const struct rig *rig)
{
    check_nothing_was_harmed(rig);
    for (uint32_t cookie = 0; cookie <= rig->config.last_cookie; cookie++)
        CHECK_EQUAL(rig->ends[cookie].received, ROUNDS * COUNT_OF(sizes));
    CHECK_EQUAL(rig->ends[PUBLISHER_COOKIE].evidence.verdict, PATH_VERIFIED);
}

TEST(every_size_reaches_one_subscriber_intact_and_is_echoed_from_the_handler)
{
    rig_for_each_transport(0, 1, send_in_lockstep, check_all_arrived);
}

TEST(every_size_reaches_three_subscribers_intact)
{
    rig_for_each_transport(0, 3, send_in_lockstep, check_all_arrived);
}

/* If a send waited for the reader, this would never get to the line that lets the reader go on. */
static bool flood_a_stalled_reader(struct rig *rig, struct link *link)
{
    rig->silent = true;
    rig->ends[1].stalled = true;
    for (int i = 0; i < FLOOD; i++)
        if (rig_send(rig, link, FLOOD_SIZE) == SEND_FAILED)
            return false;
    bool prompt = rig_pause();
    rig->ends[1].stalled = false;
    return prompt && rig_fence(rig, link);
}

static void check_flood(const struct rig *rig)
{
    check_nothing_was_harmed(rig);
    CHECK_EQUAL(rig->sent + rig->would_block, FLOOD);
    CHECK(rig->ends[1].received > 0 && rig->ends[1].received <= rig->sent);
    if (rig->config.reliable) {
        CHECK(rig->would_block > 0);
        CHECK_EQUAL(rig->ends[1].received, rig->sent);
        CHECK_EQUAL(rig->ends[2].received, rig->sent);
    }
}

TEST(a_stalled_reader_never_blocks_the_sender_and_reliable_loses_nothing)
{
    rig_for_each_transport(0, 2, flood_a_stalled_reader, check_flood);
}

static bool outlive_a_reader(struct rig *rig, struct link *link)
{
    rig->silent = true;
    kill(atomic_exchange(&rig->ends[1].pid, 0), SIGKILL);
    while (rig->sent < FLOOD)
        if (rig_send(rig, link, FLOOD_SIZE) != SEND_OK && !rig_pause())
            return false;
    return rig_fence(rig, link);
}

static void check_survivor(const struct rig *rig)
{
    check_nothing_was_harmed(rig);
    CHECK_EQUAL(rig->ends[2].received, rig->sent);
}

/* Those that drop nothing could wait for it for ever. For the rest, the control channel ends such a run. */
TEST(a_dead_reader_does_not_wedge_a_transport_that_drops_nothing)
{
    rig_for_each_transport(NEVER_DROPS, 2, outlive_a_reader, check_survivor);
}
