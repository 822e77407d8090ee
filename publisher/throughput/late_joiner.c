#include "publisher/throughput/late_joiner.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/host.h"
#include "transport/wire.h"

static bool check_fit(const struct persistence *persistence, const struct applicant *applicant, struct error *error)
{
    const ddsweep_Join *join = &applicant->join;
    if (!transport_takes_late_joiners(persistence->config->transport))
        return fail(error,
                    "%s cannot take a subscriber into a stream that is under way\n  use --transport udp or multicast",
                    persistence->config->transport->name);
    if (!roster_check_announcement(&persistence->session->roster, join, applicant->announced, error))
        return false;
    return !persistence->step->shared_clock || applicant->shares_clock ||
           fail(error,
                "subscriber %u on %s has another clock, and this stream is timed on a shared one\n"
                "  start it on the host of the others",
                join->endpoint.cookie, join->host);
}

/* Sends the orders that the other subscribers have had. A subscriber starts on each as it comes, so no answers are
 * waited for. If it replaces one that had yet to answer an order, it gets that order too. */
static void admit(struct persistence *persistence, const struct applicant *applicant)
{
    const ddsweep_Join *join = &applicant->join;
    uint64_t id = applicant->id;
    struct session *session = persistence->session;
    struct roster *roster = &session->roster;
    struct member *member = &roster->members[join->endpoint.cookie];
    ddsweep_Persist persist = persistence->stores.order;
    persist.joins_late = true;
    member->id = id;
    member->announced = applicant->announced;
    member->awaited_supplement = 0;
    member->join = *join;
    member->liveness = liveness_start(roster->config->timeout_ns, clock_now_ns());
    member->shares_clock = applicant->shares_clock;
    session->peers[join->endpoint.cookie - 1] = endpoint_from_wire(join->endpoint);
    control_server_tell(&roster->server, id, order_make_plan(run_config_summary(roster->config)));
    control_server_tell(&roster->server, id, order_make_persist(persist));
    control_server_tell(&roster->server, id,
                        order_make_open(link_config_to_wire(&session->connections[0].spec.config)));
    control_server_tell(&roster->server, id, order_make_step(*persistence->step));
    if (member->awaited) {
        control_server_tell(&roster->server, id, roster->last_order);
        roster_expect_answer(roster, join->endpoint.cookie);
    }
}

static bool is_expected(const struct persistence *persistence, uint32_t cookie)
{
    return persistence->late_joiner.expected && cookie == persistence->config->subscribers + 1;
}

static bool may_replace(const struct persistence *persistence, uint32_t cookie)
{
    bool under_way = session_link(persistence->session) && flow_exists(&persistence->step->forward);
    return under_way && cookie >= 1 && cookie <= persistence->config->subscribers &&
           !persistence->session->roster.members[cookie].gone;
}

static void replace(struct persistence *persistence, const struct applicant *applicant)
{
    const ddsweep_Join *join = &applicant->join;
    struct roster *roster = &persistence->session->roster;
    struct error reason = {0};
    if (!may_replace(persistence, join->endpoint.cookie))
        fail(&reason, "the stream that subscriber %u came back to has ended", join->endpoint.cookie);
    if (error_is_set(&reason) || !check_fit(persistence, applicant, &reason)) {
        control_server_refuse(&roster->server, applicant->id, "subscriber", &reason, roster->warnings);
        return;
    }
    fail(&reason, "another subscriber, on %s, has taken cookie %u", join->host, join->endpoint.cookie);
    control_server_dismiss(&roster->server, roster->members[join->endpoint.cookie].id, &reason);
    notes_add(roster->warnings, "subscriber %u was restarted; the stream may have waited for it",
              join->endpoint.cookie);
    admit(persistence, applicant);
}

/* Asks the applicant for a reading of its clock. It has no link yet, so ORDER_CLOSE only brings an answer. */
static bool on_join(struct persistence *persistence, uint64_t id, const ddsweep_Join *join)
{
    struct roster *roster = &persistence->session->roster;
    uint32_t cookie = join->endpoint.cookie;
    if (!is_expected(persistence, cookie) && !may_replace(persistence, cookie))
        return false;
    persistence->applicants[cookie] = (struct applicant){id, clock_now_ns(), .join = *join,
                                                         .announced = control_announcement(roster->server.control)};
    control_server_admit(&roster->server, join->timeout_ns);
    control_server_tell(&roster->server, id, order_make_close());
    return true;
}

/* Clones of one virtual machine have the same clock id, so the reading must also lie between order and answer. */
static void on_clock_reading(struct persistence *persistence, struct applicant applicant, const ddsweep_Done *done)
{
    const char *named = applicant.join.clock_id;
    applicant.shares_clock = named[0] && text_is(named, host_clock_id().text) && applicant.asked_ns <= done->clock_ns &&
                             done->clock_ns <= clock_now_ns();
    if (done->warning[0])
        notes_add(persistence->session->roster.warnings, "%s", done->warning);
    if (is_expected(persistence, applicant.join.endpoint.cookie))
        persistence->late_joiner.applicant = applicant;
    else
        replace(persistence, &applicant);
}

bool late_joiner_on_report(struct persistence *persistence, const ddsweep_Report *report)
{
    const ddsweep_Join *join = report_as_join(report);
    const ddsweep_Done *done = report_as_done(report);
    if (join)
        return on_join(persistence, report->sender, join);
    for (uint32_t cookie = 1; done && cookie <= MAX_SUBSCRIBERS; cookie++) {
        struct applicant *applicant = &persistence->applicants[cookie];
        if (applicant->id && applicant->id == report->sender) {
            on_clock_reading(persistence, *applicant, done);
            applicant->id = 0;
            return true;
        }
    }
    return false;
}

void late_joiner_dismiss_waiting(struct persistence *persistence, const struct error *outcome)
{
    struct roster *roster = &persistence->session->roster;
    for (uint32_t cookie = 1; cookie <= MAX_SUBSCRIBERS; cookie++)
        if (persistence->applicants[cookie].id)
            control_server_dismiss(&roster->server, persistence->applicants[cookie].id, outcome);
    if (persistence->late_joiner.expected && persistence->late_joiner.applicant.id)
        control_server_dismiss(&roster->server, persistence->late_joiner.applicant.id, outcome);
}

void late_joiner_process(struct persistence *persistence, struct error *error)
{
    struct late_joiner *late_joiner = &persistence->late_joiner;
    struct session *session = persistence->session;
    struct run_config *config = persistence->config;
    uint64_t now = clock_now_ns();
    if (!late_joiner->expected || now < late_joiner->due_ns)
        return;
    if (!late_joiner->applicant.id && now >= late_joiner->due_ns + config->timeout_ns)
        fail(error,
             "the late subscriber did not join within %s of its time\n  start it with: ddsweep subscriber %s "
             "--cookie %u",
             duration_label(config->timeout_ns).text, network_option(&config->network).text, config->subscribers + 1);
    if (!late_joiner->applicant.id || !check_fit(persistence, &late_joiner->applicant, error))
        return;
    late_joiner->expected = false;
    session->spec.peer_count = session->spec.config.last_cookie = ++config->subscribers;
    admit(persistence, &late_joiner->applicant);
}
