#include "publisher/latecomer.h"

#include "base/clock.h"
#include "base/host.h"
#include "base/number.h"

static bool shares_clock(const ddsweep_Join *join)
{
    return join->clock_id[0] && text_is(join->clock_id, host_clock_id().text);
}

static bool check_fit(const struct persistence *persistence, const ddsweep_Join *join, struct error *error)
{
    if (!transport_takes_latecomers(persistence->plan->transport))
        return fail(error,
                    "%s cannot take a subscriber into a stream that is under way\n  use --transport udp or multicast",
                    persistence->plan->transport->name);
    return !persistence->step->shared_clock || shares_clock(join) ||
           fail(error,
                "subscriber %u on %s has another clock, and this stream is timed on a shared one\n"
                "  start it on the host of the others",
                join->endpoint.cookie, join->host);
}

/* A subscriber starts on each order as it comes, so these need not wait for answers. It owes only what its predecessor
 * did. */
static void brief(struct persistence *persistence, uint64_t id, const ddsweep_Join *join, struct announcement announced)
{
    struct session *session = persistence->session;
    struct roster *roster = &session->roster;
    struct member *member = &roster->members[join->endpoint.cookie];
    ddsweep_OrderBody persist = {._d = ddsweep_ORDER_PERSIST, ._u.persist = persistence->order};
    persist._u.persist.joins_late = true;
    member->id = id;
    member->announced = announced;
    member->awaited_supplement = 0;
    member->join = *join;
    member->heard_ns = clock_now_ns();
    member->shares_clock = shares_clock(join);
    session->peers[join->endpoint.cookie - 1] = join->endpoint;
    roster_tell(roster, id, &(ddsweep_OrderBody){._d = ddsweep_ORDER_PLAN, ._u.plan = plan_summary(roster->plan)});
    roster_tell(roster, id, &persist);
    roster_tell(roster, id,
                &(ddsweep_OrderBody){._d = ddsweep_ORDER_OPEN, ._u.link = session->connections[0].spec.plan});
    roster_tell(roster, id, &(ddsweep_OrderBody){._d = ddsweep_ORDER_STEP, ._u.step = *persistence->step});
    if (member->awaited) {
        roster_tell(roster, id, &roster->last_order);
        roster_expect_answer(roster, join->endpoint.cookie);
    }
}

static void replace(struct persistence *persistence, uint64_t id, const ddsweep_Join *join)
{
    struct roster *roster = &persistence->session->roster;
    struct error reason = {0};
    struct announcement announced = control_announcement(roster->control);
    if (!check_fit(persistence, join, &reason) || !roster_check_announcement(roster, join, announced, &reason)) {
        roster_dismiss(roster, id, &reason);
        notes_add(roster->warnings, "a subscriber was turned away: %.*s", (int)strcspn(reason.text, "\n"), reason.text);
        return;
    }
    fail(&reason, "another subscriber, on %s, has taken cookie %u", join->host, join->endpoint.cookie);
    roster_dismiss(roster, roster->members[join->endpoint.cookie].id, &reason);
    notes_add(roster->warnings, "subscriber %u was restarted; the stream may have waited for it",
              join->endpoint.cookie);
    brief(persistence, id, join, announced);
}

bool latecomer_claims(struct persistence *persistence, uint64_t id, const ddsweep_Join *join)
{
    struct roster *roster = &persistence->session->roster;
    struct latecomer *latecomer = &persistence->latecomer;
    uint32_t cookie = join->endpoint.cookie, present = persistence->plan->subscribers;
    bool under_way = session_link(persistence->session) && flow_exists(&persistence->step->forward);
    if (latecomer->expected && cookie == present + 1) {
        latecomer->id = id;
        latecomer->join = *join;
        latecomer->announced = control_announcement(roster->control);
    } else if (under_way && cookie >= 1 && cookie <= present && !roster->members[cookie].gone) {
        replace(persistence, id, join);
    } else {
        return false;
    }
    control_keep_alive(roster->control, roster->run_id, 0, join->timeout_ns);
    return true;
}

void latecomer_attend(struct persistence *persistence, struct error *error)
{
    struct latecomer *latecomer = &persistence->latecomer;
    struct session *session = persistence->session;
    struct plan *plan = persistence->plan;
    uint64_t now = clock_now_ns();
    if (!latecomer->expected || now < latecomer->due_ns)
        return;
    if (!latecomer->id && now >= latecomer->due_ns + plan->timeout_ns)
        fail(error,
             "the late subscriber did not join within %s of its time\n  start it with: ddsweep subscriber %s "
             "--cookie %u",
             duration_label(plan->timeout_ns).text, place_option(&plan->place).text, plan->subscribers + 1);
    if (!latecomer->id || !check_fit(persistence, &latecomer->join, error) ||
        !roster_check_announcement(&session->roster, &latecomer->join, latecomer->announced, error))
        return;
    latecomer->expected = false;
    session->spec.peer_count = session->spec.plan.last_cookie = ++plan->subscribers;
    brief(persistence, latecomer->id, &latecomer->join, latecomer->announced);
}
