#include "base/memory.h"
#include "publisher/latency/latency_row.h"
#include "tests/check.h"

/* What the check of a latency step says of ten pings, given the subscriber's answer and the count of echoes. */
static struct error check_step(ddsweep_ReportBody answer, uint64_t echoes)
{
    struct session *session = allocate(sizeof *session);
    struct step_outcome *outcome = allocate(sizeof *outcome);
    struct notes warnings = {0};
    struct error error = {0};
    session->spec = (struct link_spec){.config = {.first_cookie = 1, .last_cookie = 1}, .warnings = &warnings};
    session->roster.members[1].answer.body = answer;
    outcome->sent = 10;
    outcome->timed.received = echoes;
    histogram_record(&outcome->round_trip, SECOND);
    bool sound = latency_row_check(session, &(struct ping_step){.size = 16}, outcome, &error);
    CHECK_EQUAL(sound, !error_is_set(&error));
    notes_free(&warnings);
    free(outcome);
    free(session);
    return error;
}

static ddsweep_ReportBody tally_of(uint64_t received)
{
    return (ddsweep_ReportBody){ddsweep_REPORT_TALLY, ._u.tally.received = received};
}

TEST(counts_that_cannot_be_true_fail_a_latency_step)
{
    CHECK_EQUAL(check_step(tally_of(10), 10).exit_code, EXIT_OK);
    CHECK_CONTAINS(check_step(tally_of(11), 10).text, "subscriber 1 counted 11 messages, and only 10 were sent");
    CHECK_CONTAINS(check_step(tally_of(10), 12).text, "the publisher counted 12 messages");
    CHECK_CONTAINS(check_step((ddsweep_ReportBody){ddsweep_REPORT_DONE}, 10).text, "without its counts");
}
