#include "publisher/session/roster.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/host.h"
#include "base/os/wake.h"
#include "base/os/watchdog.h"
#include "control/control_check.h"
#include "publisher/session/admission.h"
#include "stream/supplements.h"
#include "transport/security/control_security.h"

#include <sys/param.h>

static void last_goodbye(void *context, const char *reason)
{
    struct roster *roster = context;
    control_server_tell_range(&roster->server, 1, roster->config->subscribers, order_make_goodbye(reason));
    control_flush(roster->server.control);
}

bool roster_open(struct roster *roster, const struct run_config *config, struct notes *warnings, struct error *error)
{
    roster->config = config;
    roster->warnings = warnings;
    roster->server = control_server_make();
    if (config->subscribers == 0)
        return true;
    struct control_setup setup = {&config->network, .subscribers = config->subscribers,
                                  .request = middleware_request_of(&config->middleware),
                                  .deadline_ns = config->deadline_ns, .type = type_claim_of(config->type, true)};
    if (!control_server_open(&roster->server, setup, error))
        return false;
    watchdog_set_goodbye(last_goodbye, roster);
    return true;
}

static void turn_away(struct roster *roster, uint64_t id, const struct error *reason, struct error *error)
{
    if (roster->stage == ROSTER_GATHERING) {
        control_server_dismiss(&roster->server, id, reason);
        fail(error, "%s", reason->text);
    } else {
        control_server_refuse(&roster->server, id, "subscriber", reason, roster->warnings);
    }
}

bool roster_check_announcement(const struct roster *roster, const ddsweep_Join *join, struct announcement announced,
                               struct error *error)
{
    char who[128];
    TEXT_FORMAT(who, "subscriber %u on %s", join->endpoint.cookie, join->host);
    struct type_claim own = type_claim_of(roster->config->type, true);
    return type_claims_agree(&own, &announced.type, who, error) &&
           admission_check_workload(roster->config, join, announced, who, error) &&
           announcement_check(announced, who, &roster->config->middleware, roster->config->transport, roster->warnings,
                              error);
}

static void on_join(struct roster *roster, const ddsweep_Report *report, struct error *error)
{
    const ddsweep_Join *join = report_as_join(report);
    struct error refusal = {0};
    roster->join_count++;
    if (!admission_check_cookie(roster, join, &refusal) ||
        !roster_check_announcement(roster, join, control_announcement(roster->server.control), &refusal)) {
        turn_away(roster, report->sender, &refusal, error);
        return;
    }
    struct member *member = &roster->members[join->endpoint.cookie];
    *member = (struct member){
        .id = report->sender, .join = *join, .liveness = liveness_start(roster->config->timeout_ns, clock_now_ns())};
    member->announced = control_announcement(roster->server.control);
    member->shares_clock = join->clock_id[0] && text_is(join->clock_id, host_clock_id().text);
    /* A stream cannot change between measured and derived times, and a late joiner on another host may not share our
     * clock. So such a stream uses derived times from its start. */
    if (roster->config->has_late_joiner && roster->config->network.spans_hosts)
        member->shares_clock = false;
    control_server_admit(&roster->server, join->timeout_ns);
    control_server_tell(&roster->server, member->id, order_make_plan(run_config_summary(roster->config)));
    member->awaited = roster->server.serial;
}

static void on_done(struct roster *roster, struct member *member, const ddsweep_Done *done)
{
    if (done->warning[0])
        notes_add(roster->warnings, "%s", done->warning);
    /* Clones of one virtual machine have the same clock id. A reading of a clock that is really shared also lies
     * between the order and its answer. */
    member->shares_clock &= roster->ordered_ns <= done->clock_ns && done->clock_ns <= member->liveness.heard_ns;
}

/* Keeps or frees the report. */
static void on_report(struct roster *roster, uint32_t cookie, ddsweep_Report *report, struct error *error)
{
    struct member *member = &roster->members[cookie];
    const char *goodbye_reason = report_goodbye_reason(report);
    const ddsweep_Done *done = report_as_done(report);
    liveness_renew(&member->liveness, clock_now_ns());
    if (goodbye_reason) {
        member->gone = true;
        fail(error, "subscriber %u of %u left: %s", cookie, roster->config->subscribers, goodbye_reason);
    } else if (member->awaited && report->serial == member->awaited) {
        if (done)
            on_done(roster, member, done);
        member->awaited = 0;
        control_free_report(&member->answer);
        member->answer = *report;
        return;
    }
    control_free_report(report);
}

static uint32_t cookie_of(const struct roster *roster, uint64_t id)
{
    for (uint32_t cookie = 1; cookie <= roster->config->subscribers; cookie++)
        if (id && roster->members[cookie].id == id)
            return cookie;
    return 0;
}

/* An invalid report from a member ends the test. One from a stranger must not, once the test is under way. */
static bool check_report(struct roster *roster, const ddsweep_Report *report, uint32_t cookie, struct error *error)
{
    struct error nonsense = {0};
    if (control_check_report(report, &nonsense))
        return true;
    if (cookie)
        fail(error, "from subscriber %u of %u, %s", cookie, roster->config->subscribers, nonsense.text);
    else if (report->sender && report_as_join(report))
        turn_away(roster, report->sender, &nonsense, error);
    return false;
}

static void take_supplements(struct roster *roster)
{
    for (struct supplement taken; control_take_supplement(roster->server.control, &taken); json_decref(taken.content)) {
        uint32_t cookie = taken.run_id == roster->server.run_id ? cookie_of(roster, taken.sender) : 0;
        struct member *member = &roster->members[cookie];
        if (!cookie)
            continue;
        if (!member->supplement)
            member->supplement = json_object();
        json_object_update(member->supplement, taken.content);
        if (taken.serial == member->awaited_supplement)
            member->awaited_supplement = 0;
    }
}

static void take_messages(struct roster *roster, struct error *error)
{
    if (!roster->server.control)
        return;
    ddsweep_Hello hello;
    while (control_take_hello(roster->server.control, &hello))
        if (roster->stage == ROSTER_GATHERING)
            control_check_hello(&hello, error);
    ddsweep_Report report;
    while (control_server_take_report(&roster->server, &report)) {
        uint32_t cookie = cookie_of(roster, report.sender);
        bool ours = check_report(roster, &report, cookie, error) &&
                    !(roster->hooks.on_report && roster->hooks.on_report(roster->hooks.context, &report));
        if (ours && cookie) {
            on_report(roster, cookie, &report, error);
            continue;
        }
        if (ours && report_as_join(&report) && roster->stage != ROSTER_LEAVING)
            on_join(roster, &report, error);
        control_free_report(&report);
    }
    take_supplements(roster);
}

/* The launcher numbers its children in this order: subscribers, any late joiner, stores. The stream cannot start if
 * one of the last two kinds has ended. */
static void check_other_roles(const struct roster *roster, struct error *error)
{
    const struct run_config *config = roster->config;
    uint32_t ended = wake_ended_peer(), subscribers = config->subscribers + config->has_late_joiner;
    bool has_begun = roster->ordered_ns != 0;
    if (has_begun || ended <= config->subscribers)
        return;
    if (ended > subscribers)
        fail(error, "store %u ended before the stream began", ended - subscribers);
    else
        fail(error, "the late subscriber ended before the stream began");
}

static void check_liveness(struct roster *roster, struct error *error)
{
    const struct run_config *config = roster->config;
    uint64_t now = clock_now_ns();
    check_other_roles(roster, error);
    for (uint32_t cookie = 1; cookie <= config->subscribers; cookie++) {
        struct member *member = &roster->members[cookie];
        if (member->gone)
            continue;
        if (cookie == wake_ended_peer()) {
            fail(error, "subscriber %u of %u died", cookie, config->subscribers);
            member->gone = true;
        } else if (member->id && liveness_is_silent(&member->liveness, now)) {
            char who[128];
            TEXT_FORMAT(who, "subscriber %u of %u on %s", cookie, config->subscribers, member->join.host);
            liveness_fail(&member->liveness, who, error);
            member->gone = true;
        }
    }
}

bool roster_poll(struct roster *roster, uint64_t deadline_ns, struct error *error)
{
    for (uint32_t cookie = 1; cookie <= roster->config->subscribers; cookie++)
        if (roster->members[cookie].id && !roster->members[cookie].gone)
            deadline_ns = MIN(deadline_ns, liveness_deadline_ns(&roster->members[cookie].liveness));
    wake_wait(deadline_ns);
    struct error found = {0};
    wake_check(&found);
    take_messages(roster, &found);
    if (roster->hooks.on_poll)
        roster->hooks.on_poll(roster->hooks.context, &found);
    check_liveness(roster, &found);
    if (!error_is_set(&found) || roster->stage == ROSTER_LEAVING)
        return true;
    error_set(error, found.exit_code, "%s", found.text);
    return false;
}

void roster_expect_answer(struct roster *roster, uint32_t cookie)
{
    struct member *member = &roster->members[cookie];
    bool has_deadline = roster->config->deadline_ns && member->announced.knows_workloads;
    bool supplements =
        member->announced.knows_supplements && order_asks_for_supplement(&roster->last_order, has_deadline);
    supplement_forget_step(member->supplement);
    member->awaited = roster->server.serial;
    member->awaited_supplement = supplements ? roster->server.serial : 0;
}

void roster_order(struct roster *roster, uint32_t first, uint32_t last, ddsweep_OrderBody body)
{
    roster->last_order = body;
    roster->ordered_ns = clock_now_ns();
    control_server_tell_range(&roster->server, first, last, body);
    for (uint32_t cookie = first; cookie <= last; cookie++)
        roster_expect_answer(roster, cookie);
}

uint32_t roster_unanswered(const struct roster *roster)
{
    for (uint32_t cookie = 1; cookie <= roster->config->subscribers; cookie++) {
        const struct member *member = &roster->members[cookie];
        if (member->id && (member->awaited || member->awaited_supplement) && !member->gone)
            return cookie;
    }
    return 0;
}

bool roster_await(struct roster *roster, const char *task, struct error *error)
{
    uint64_t limit_ns = roster->stage == ROSTER_LEAVING ? SECOND : roster->config->timeout_ns;
    uint64_t deadline_ns = clock_now_ns() + limit_ns;
    for (uint32_t cookie = roster_unanswered(roster); cookie; cookie = roster_unanswered(roster)) {
        if (clock_now_ns() >= deadline_ns)
            return fail(error, "subscriber %u of %u did not %s within %s\n  if its host is overloaded, raise --timeout",
                        cookie, roster->config->subscribers, task, duration_label(limit_ns).text);
        if (!roster_poll(roster, deadline_ns, error))
            return false;
    }
    return true;
}

void roster_close(struct roster *roster, struct error *outcome)
{
    if (!roster->server.control)
        return;
    struct error ignored = {0};
    uint32_t joined = 0;
    roster->stage = ROSTER_LEAVING;
    roster_order(roster, 1, roster->config->subscribers, order_make_goodbye(outcome->text));
    watchdog_set_goodbye(NULL, NULL);
    roster_await(roster, "say goodbye", &ignored);
    for (uint32_t cookie = 1; cookie <= roster->config->subscribers; cookie++) {
        joined += roster->members[cookie].id != 0;
        control_free_report(&roster->members[cookie].answer);
        json_decref(roster->members[cookie].supplement);
        roster->members[cookie].supplement = NULL;
    }
    /* Stores, and those who were turned away, do not answer, but should learn why. */
    control_close(roster->server.control,
                  roster->join_count > joined || roster->hooks.on_report ? 300 * MILLISECOND : 0);
    roster->server.control = NULL;
    control_security_report(roster->warnings, outcome);
}
