#include "publisher/session/roster.h"

#include "base/os/clock.h"
#include "tests/check.h"

#include <math.h>

/* A roster of one, and another program's end of its channel. */
struct meeting {
    struct run_config config;
    struct notes warnings;
    struct roster roster;
    struct control *stranger;
    struct error error;
};

static struct meeting *meet(void)
{
    static struct meeting meeting;
    meeting =
        (struct meeting){.config = {.transport = transport_find("udp"), .subscribers = 1, .timeout_ns = 60 * SECOND}};
    struct network_config *network = &meeting.config.network;
    network->domain_id = 77;
    CHECK(network_choose(network, NULL, NULL, 0, false, &meeting.error));
    CHECK(roster_open(&meeting.roster, &meeting.config, &meeting.warnings, &meeting.error));
    meeting.stranger = control_open(&(struct control_setup){network, 1}, &meeting.error);
    CHECK(meeting.stranger != NULL);
    return &meeting;
}

static void tell(struct meeting *meeting, const ddsweep_ReportBody *body)
{
    control_send(meeting->stranger, &(ddsweep_Report){meeting->roster.server.run_id, .sender = 5, .body = *body});
}

static void expect_refusal(struct meeting *meeting, const char *words)
{
    uint64_t deadline_ns = clock_now_ns() + meeting->config.timeout_ns;
    while (roster_poll(&meeting->roster, control_announce(meeting->stranger), &meeting->error) &&
           clock_now_ns() < deadline_ns)
        continue;
    CHECK_CONTAINS(meeting->error.text, words);
    control_close(meeting->stranger, 0);
    meeting->roster.members[1].gone = true;
    roster_close(&meeting->roster, &meeting->error);
}

TEST(a_join_that_makes_no_sense_is_turned_away)
{
    struct meeting *meeting = meet();
    tell(meeting, &(ddsweep_ReportBody){ddsweep_REPORT_JOIN,
                                        ._u.join = {.endpoint.cookie = 1, .echo = true, .offer.interval_ns = 1}});
    expect_refusal(meeting, "the offer's interval_ns is 1");
    CHECK_EQUAL(meeting->roster.members[1].id, 0);
}

TEST(a_members_tally_that_makes_no_sense_ends_the_test)
{
    struct meeting *meeting = meet();
    tell(meeting, &(ddsweep_ReportBody){ddsweep_REPORT_JOIN, ._u.join = {.endpoint.cookie = 1, .echo = true}});
    tell(meeting, &(ddsweep_ReportBody){ddsweep_REPORT_TALLY, ._u.tally.cpu_percent = NAN});
    expect_refusal(meeting, "from subscriber 1 of 1, a report makes no sense");
}
