#include "persistence/quorum/store_roster.h"

#include "base/os/clock.h"
#include "tests/check.h"

static struct store_roster three_stores(void)
{
    return (struct store_roster){.order = {.group = 3, .topics = 1},
                                 .timeout_ns = 10 * SECOND,
                                 .stores = {{1, .join.host = "a"}, {2, .join.host = "b"}, {3, .join.host = "c"}}};
}

static void leave(struct store_roster *roster, uint64_t id, const char *reason)
{
    struct notes warnings = {0};
    store_roster_on_report(roster, &(ddsweep_Report){.sender = id, .body = report_make_goodbye(reason)}, &warnings);
    notes_free(&warnings);
}

TEST(the_quorum_is_lost_at_once_when_a_majority_has_said_goodbye)
{
    struct store_roster roster = three_stores();
    struct error error = {0};
    leave(&roster, 1, "disk full");
    CHECK(store_roster_check_quorum(&roster, &(struct quorum_reading){0}, &error));
    leave(&roster, 3, "interrupted");
    CHECK(!store_roster_check_quorum(&roster, &(struct quorum_reading){0}, &error));
    CHECK_CONTAINS(error.text, "store 1 on a left: disk full");
    CHECK_CONTAINS(error.text, "store 3 on c left: interrupted");
}

TEST(stores_that_vanish_are_waited_for_until_the_timeout)
{
    struct store_roster roster = three_stores();
    struct quorum_reading reading = {.stalled_ns = {10 * SECOND - 1}, .up = {true, true}, .keeps_up = {true}};
    struct error error = {0};
    CHECK(store_roster_check_quorum(&roster, &reading, &error));
    reading.stalled_ns[0]++;
    CHECK(!store_roster_check_quorum(&roster, &reading, &error));
    CHECK_CONTAINS(error.text, "store 2 on b has stopped acknowledging");
    CHECK_CONTAINS(error.text, "store 3 on c died, or cannot be reached");
}
