#include "publisher/session/roster.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/host.h"
#include "base/os/wake.h"
#include "control/control_check.h"
#include "publisher/session/admission.h"
#include "transport/security/control_security.h"

#include <sys/param.h>

bool roster_open(struct roster *roster, const struct run_config *config, struct notes *warnings, struct error *error)
{
    roster->config = config;
    roster->warnings = warnings;
    roster->run_id = host_random_id();
    if (config->subscribers == 0)
        return true;
    roster->control = control_open(&(struct control_setup){&config->network, PUBLISHER_COOKIE, config->subscribers,
                                                           roster->run_id, .preset = config->middleware.preset},
                                   error);
    return roster->control != NULL;
}

void roster_tell(struct roster *roster, uint64_t id, const ddsweep_OrderBody *body)
{
    ddsweep_Order order = {.run_id = roster->run_id, .addressee = id, .serial = ++roster->serial, .body = *body};
    control_send(roster->control, &order);
}

static ddsweep_OrderBody goodbye_for(const struct error *outcome)
{
    ddsweep_OrderBody body = {._d = ddsweep_ORDER_GOODBYE};
    TEXT_COPY(body._u.goodbye.reason, outcome->text);
    return body;
}

void roster_dismiss(struct roster *roster, uint64_t id, const struct error *reason)
{
    ddsweep_OrderBody goodbye = goodbye_for(reason);
    roster_tell(roster, id, &goodbye);
}

static void turn_away(struct roster *roster, uint64_t id, const struct error *reason, struct error *error)
{
    roster_dismiss(roster, id, reason);
    if (roster->stage == ROSTER_GATHERING)
        fail(error, "%s", reason->text);
    else
        notes_add(roster->warnings, "a subscriber was turned away: %.*s", (int)strcspn(reason->text, "\n"),
                  reason->text);
}

bool roster_check_announcement(const struct roster *roster, const ddsweep_Join *join, struct announcement announced,
                               struct error *error)
{
    char who[128];
    TEXT_FORMAT(who, "subscriber %u on %s", join->endpoint.cookie, join->host);
    return announcement_check(announced, who, &roster->config->middleware, roster->config->transport, roster->warnings,
                              error);
}

static void on_join(struct roster *roster, const ddsweep_Report *report, struct error *error)
{
    const ddsweep_Join *join = &report->body._u.join;
    struct error refusal = {0};
    roster->applicants++;
    if (!admission_check_cookie(roster, join, &refusal) ||
        !roster_check_announcement(roster, join, control_announcement(roster->control), &refusal)) {
        turn_away(roster, report->sender, &refusal, error);
        return;
    }
    struct member *member = &roster->members[join->endpoint.cookie];
    *member = (struct member){.id = report->sender, .join = *join, .heard_ns = clock_now_ns()};
    member->announced = control_announcement(roster->control);
    member->shares_clock = join->clock_id[0] && text_is(join->clock_id, host_clock_id().text);
    /* A stream keeps one way of timing from its start, and that must suit the latecomer, whose clock is not known. */
    if (roster->config->has_late_joiner && roster->config->network.spans_hosts)
        member->shares_clock = false;
    control_keep_alive(roster->control, roster->run_id, 0, join->timeout_ns);
    roster_tell(roster, member->id,
                &(ddsweep_OrderBody){._d = ddsweep_ORDER_PLAN, ._u.plan = run_config_summary(roster->config)});
    member->awaited = roster->serial;
}

static void on_done(struct roster *roster, struct member *member, const ddsweep_Done *done)
{
    if (done->warning[0])
        notes_add(roster->warnings, "%s", done->warning);
    /* Clones of one virtual machine have one boot id, but a shared clock must also fit between question and answer. */
    member->shares_clock &= roster->ordered_ns <= done->clock_ns && done->clock_ns <= member->heard_ns;
}

/* Takes the report over. */
static void on_report(struct roster *roster, uint32_t cookie, ddsweep_Report *report, struct error *error)
{
    struct member *member = &roster->members[cookie];
    member->heard_ns = clock_now_ns();
    if (report->body._d == ddsweep_REPORT_GOODBYE) {
        member->gone = true;
        fail(error, "subscriber %u of %u left: %s", cookie, roster->config->subscribers,
             report->body._u.goodbye.reason);
    } else if (member->awaited && report->serial == member->awaited) {
        if (report->body._d == ddsweep_REPORT_DONE)
            on_done(roster, member, &report->body._u.done);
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

/* One that has not joined cannot end a test that is under way. */
static bool makes_sense(struct roster *roster, const ddsweep_Report *report, uint32_t cookie, struct error *error)
{
    struct error nonsense = {0};
    if (control_check_report(report, &nonsense))
        return true;
    if (cookie)
        fail(error, "from subscriber %u of %u, %s", cookie, roster->config->subscribers, nonsense.text);
    else if (report->sender && report->body._d == ddsweep_REPORT_JOIN)
        turn_away(roster, report->sender, &nonsense, error);
    return false;
}

static void take_supplements(struct roster *roster)
{
    for (struct supplement taken; control_take_supplement(roster->control, &taken); json_decref(taken.content)) {
        uint32_t cookie = taken.run_id == roster->run_id ? cookie_of(roster, taken.sender) : 0;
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
    if (!roster->control)
        return;
    ddsweep_Hello hello;
    while (control_take_hello(roster->control, &hello))
        if (roster->stage == ROSTER_GATHERING)
            control_check_hello(&hello, error);
    ddsweep_Report report;
    while (control_take_report(roster->control, &report)) {
        uint32_t cookie = cookie_of(roster, report.sender);
        bool ours = report.run_id == roster->run_id && makes_sense(roster, &report, cookie, error) &&
                    !(roster->annex.claims && roster->annex.claims(roster->annex.context, &report));
        if (ours && cookie) {
            on_report(roster, cookie, &report, error);
            continue;
        }
        if (ours && report.body._d == ddsweep_REPORT_JOIN && roster->stage != ROSTER_LEAVING)
            on_join(roster, &report, error);
        control_free_report(&report);
    }
    take_supplements(roster);
}

/* A launcher numbers the latecomer and the stores on from the members. No stream can start without them. */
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

static void check_lives(struct roster *roster, struct error *error)
{
    const struct run_config *config = roster->config;
    uint64_t now = clock_now_ns();
    check_other_roles(roster, error);
    for (uint32_t cookie = 1; cookie <= config->subscribers; cookie++) {
        struct member *member = &roster->members[cookie];
        if (member->gone)
            continue;
        if (cookie == wake_ended_peer())
            fail(error, "subscriber %u of %u died", cookie, config->subscribers);
        else if (member->id && now >= member->heard_ns + config->timeout_ns)
            fail(error,
                 "subscriber %u of %u on %s has been silent for %s: it died, or the network to it is down\n"
                 "  check it and start the test again; if it was only held up, raise --timeout",
                 cookie, config->subscribers, member->join.host, duration_label(config->timeout_ns).text);
        else
            continue;
        member->gone = true;
    }
}

bool roster_poll(struct roster *roster, uint64_t deadline_ns, struct error *error)
{
    for (uint32_t cookie = 1; cookie <= roster->config->subscribers; cookie++)
        if (roster->members[cookie].id && !roster->members[cookie].gone)
            deadline_ns = MIN(deadline_ns, roster->members[cookie].heard_ns + roster->config->timeout_ns);
    wake_wait(deadline_ns);
    struct error found = {0};
    wake_check(&found);
    take_messages(roster, &found);
    if (roster->annex.attend)
        roster->annex.attend(roster->annex.context, &found);
    check_lives(roster, &found);
    if (!error_is_set(&found) || roster->stage == ROSTER_LEAVING)
        return true;
    error_set(error, found.exit_code, "%s", found.text);
    return false;
}

void roster_expect_answer(struct roster *roster, uint32_t cookie)
{
    struct member *member = &roster->members[cookie];
    bool supplements = member->announced.knows_supplements && order_asks_for_supplement(roster->last_order._d);
    json_object_del(member->supplement, "drops");
    member->awaited = roster->serial;
    member->awaited_supplement = supplements ? roster->serial : 0;
}

void roster_order(struct roster *roster, uint32_t first, uint32_t last, const ddsweep_OrderBody *body)
{
    ddsweep_Order order = {.run_id = roster->run_id,
                           .first_cookie = first,
                           .last_cookie = last,
                           .serial = ++roster->serial,
                           .body = *body};
    roster->last_order = *body;
    for (uint32_t cookie = first; cookie <= last; cookie++)
        roster_expect_answer(roster, cookie);
    roster->ordered_ns = clock_now_ns();
    if (first <= last)
        control_send(roster->control, &order);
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
    for (uint32_t cookie; (cookie = roster_unanswered(roster));) {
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
    if (!roster->control)
        return;
    struct error ignored = {0};
    ddsweep_OrderBody goodbye = goodbye_for(outcome);
    uint32_t joined = 0;
    roster->stage = ROSTER_LEAVING;
    roster_order(roster, 1, roster->config->subscribers, &goodbye);
    roster_await(roster, "say goodbye", &ignored);
    for (uint32_t cookie = 1; cookie <= roster->config->subscribers; cookie++) {
        joined += roster->members[cookie].id != 0;
        control_free_report(&roster->members[cookie].answer);
        json_decref(roster->members[cookie].supplement);
        roster->members[cookie].supplement = NULL;
    }
    /* Stores, and those who were turned away, do not answer, but should learn why. */
    control_close(roster->control, roster->applicants > joined || roster->annex.claims ? 300 * MILLISECOND : 0);
    roster->control = NULL;
    control_security_report(roster->warnings, outcome);
}
