#include "publisher/session/session.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/drops.h"
#include "base/os/wake.h"
#include "publisher/session/admission.h"
#include "publisher/session/cpu_oversubscription.h"
#include "publisher/session/fence_timer.h"
#include "publisher/session/loads.h"
#include "transport/diagnosis.h"
#include "transport/interface_proof.h"
#include "transport/wire.h"

#include <sys/param.h>

void session_order(struct session *session, ddsweep_OrderBody body)
{
    roster_order(&session->roster, session->spec.config.first_cookie, session->spec.config.last_cookie, body);
}

static bool ports_are_proven(const struct session *session)
{
    const struct link_config *link = &session->spec.config, *proven = &session->proven_link;
    return text_is(link->transport, proven->transport) && link->first_cookie >= proven->first_cookie &&
           link->last_cookie <= proven->last_cookie && link->echoer == proven->echoer;
}

void session_hint_blocked_path(const struct session *session, size_t size, struct error *error)
{
    diagnose_proven_link(&session->spec, MAX(size, session->step_size), session->proven_size, session->watched_since_ns,
                         error);
}

/* The first subscriber that has not answered. If all have, it is an echo that is missing. */
static uint32_t cookie_to_blame(const struct session *session)
{
    uint32_t cookie = roster_unanswered(&session->roster);
    return cookie ? cookie : session->spec.config.echoer;
}

static bool fail_blocked(const struct session *session, const struct connection *connection,
                         enum blocked_direction blockage, struct error *error)
{
    static const char *const symptoms[] = {[BLOCKED_EITHER_WAY] = "it could not be reached",
                                           [BLOCKED_OUTWARD] = "no sample reached it",
                                           [BLOCKED_INWARD] = "no echo came back from it"};
    if (error_is_set(error))
        return false;
    const struct roster *roster = &session->roster;
    uint32_t cookie = cookie_to_blame(session);
    fail(error, "subscriber %u of %u has joined, but over %s %s within %s", cookie, roster->config->subscribers,
         session->spec.config.transport, symptoms[blockage], duration_label(session->spec.timeout_ns).text);
    struct endpoint peer = endpoint_from_wire(roster->members[cookie].join.endpoint);
    if (ports_are_proven(session) || cookie == 0)
        session_hint_blocked_path(session, SAMPLE_MIN_SIZE, error);
    else
        diagnose_new_link(&connection->spec, &peer, blockage, session->watched_since_ns, error);
    return false;
}

/* For a step that times out on a path which worked before the step began. */
static bool fail_behind(const struct session *session, struct error *error)
{
    if (error_is_set(error))
        return false;
    fail(error,
         "subscriber %u of %u did not reach the end of the step within %s: it is far behind, or the path over %s was "
         "cut\n  if it is only slow, send less or raise --timeout",
         cookie_to_blame(session), session->roster.config->subscribers, duration_label(session->spec.timeout_ns).text,
         session->spec.config.transport);
    session_hint_blocked_path(session, session->step_size, error);
    return false;
}

static bool open_at(struct session *session, const struct connection *connection, uint32_t first, uint32_t last,
                    struct error *error)
{
    uint64_t deadline_ns = clock_now_ns() + session->spec.timeout_ns;
    bool all = last == session->spec.config.last_cookie;
    ddsweep_OrderBody open = order_make_open(link_config_to_wire(&connection->spec.config));
    roster_order(&session->roster, first, last, order_for_load(open, connection->spec.load));
    for (;;) {
        bool ready = link_ready(connection->link);
        if (error_is_set(&connection->link->failure))
            return fail(error, "%s", connection->link->failure.text);
        if ((ready || !all) && !roster_unanswered(&session->roster))
            return true;
        if (clock_now_ns() >= deadline_ns)
            return fail_blocked(session, connection, BLOCKED_EITHER_WAY, error);
        if (!roster_poll(&session->roster, clock_now_ns() + 2 * MILLISECOND, error))
            return false;
    }
}

/* A few at a time, since Cyclone's work for each new reader grows with the cube of their number. The highest cookie
 * comes last and alone, since iceoryx serves subscribers in the order in which they came. */
bool session_open_subscribers(struct session *session, const struct connection *connection, struct error *error)
{
    enum { BATCH = 8 };
    uint32_t highest = session->spec.config.last_cookie;
    for (uint32_t first = session->spec.config.first_cookie; first < highest; first += BATCH)
        if (!open_at(session, connection, first, MIN(first + BATCH, highest) - 1, error))
            return false;
    return highest == 0 || open_at(session, connection, highest, highest, error);
}

void session_describe(struct session *session, const struct link_config *link)
{
    struct roster *roster = &session->roster;
    const struct run_config *config = roster->config;
    session->spec = (struct link_spec){.config = *link,
                                       .run_id = roster->server.run_id,
                                       .timeout_ns = config->timeout_ns,
                                       .network = &config->network,
                                       .self = link->publisher,
                                       .peers = session->peers,
                                       .middleware = config->middleware,
                                       .credentials = config->credentials,
                                       .pattern = config->pattern,
                                       .type = config->type,
                                       .warnings = roster->warnings};
    spec_adapt(&session->spec);
    session->spec.config.yield = cpu_oversubscription_check(roster, link);
    for (uint32_t cookie = link->first_cookie; cookie <= link->last_cookie; cookie++)
        session->peers[session->spec.peer_count++] = endpoint_from_wire(roster->members[cookie].join.endpoint);
    for (uint32_t i = 0; i < MAX(link->connections, 1); i++) {
        struct link_spec *spec = &session->connections[i].spec;
        *spec = session->spec;
        spec->config.number = ++session->link_count;
        spec->config.connection = i;
        spec->config.port_offset = i * (config->subscribers + 1);
        spec->cpus = config->connection_cpus ? &config->connection_cpus[i] : NULL;
    }
}

bool session_connect(struct session *session, sample_handler *handler, void *const *contexts, struct error *error)
{
    for (uint32_t i = 0; i < MAX(session->spec.config.connections, 1); i++) {
        struct connection *connection = &session->connections[i];
        session->watched_since_ns = clock_now_ns();
        connection->spec.handler = handler;
        connection->spec.context = contexts[i];
        connection->link = link_open(&connection->spec, error);
        if (!connection->link)
            return false;
        session->connection_count++;
        if (!session_open_subscribers(session, connection, error))
            return false;
    }
    return session_start_step(session, &(ddsweep_Step){0}, error) && session_finish_step(session, 0, 0, error);
}

/* Only a subscriber knows of a system call that failed there. A ddsweep subscriber answers ORDER_ALIVE with its own
 * diagnosis; another program need not answer. */
static void hint_what_subscribers_saw(struct session *session, struct error *error)
{
    struct roster *roster = &session->roster;
    struct notes *warnings = roster->warnings, answers = {0};
    struct error ignored = {0};
    roster->stage = ROSTER_LEAVING;
    roster->warnings = &answers;
    session_order(session, order_make_alive());
    roster_await(roster, "say what it saw", &ignored);
    roster->warnings = warnings;
    for (size_t i = 0; i < MIN(answers.count, 2); i++)
        error_hint(error, "%s", answers.lines[i]);
    notes_free(&answers);
}

bool session_disconnect(struct session *session, struct error *error)
{
    bool was_open = session->connection_count > 0;
    json_decref(session->drops);
    session->drops = NULL;
    if (was_open)
        admission_hint_silence(&session->roster, error);
    if (was_open && error->exit_code == EXIT_FAILED && session->evidence.verdict != PATH_CONTRADICTED &&
        (session_link(session)->transport->traits & USES_SOCKETS))
        hint_what_subscribers_saw(session, error);
    loads_close(session);
    while (session->connection_count > 0)
        link_close(session->connections[--session->connection_count].link);
    if (error_is_set(error) || !was_open)
        return !error_is_set(error);
    session_order(session, order_make_close());
    return roster_await(&session->roster, "close its link", error);
}

static json_t *read_drops(const struct session *session)
{
    uint64_t resent_bytes = 0;
    for (size_t i = 0; i < session->connection_count; i++)
        resent_bytes += link_resent_bytes(session->connections[i].link);
    return spec_read_drops(&session->spec, resent_bytes);
}

static void keep_drops(struct session *session, json_t *drops)
{
    json_decref(session->drops);
    session->drops = drops;
}

bool session_start_step(struct session *session, ddsweep_Step *step, struct error *error)
{
    /* Numbers start at random, so that another run's samples on the same multicast group are not taken for ours. */
    if (session->step == 0)
        session->step = (uint16_t)(session->roster.server.run_id >> 8);
    keep_drops(session, read_drops(session));
    /* Only now is it known that the last step's echoes came back too: the run would have ended otherwise. */
    session->proven_size = MAX(session->proven_size, session->arrived_size);
    session->arrived_size = 0;
    session->step_size = MAX(step->forward.size * step->forward.pack, step->backward.size * step->backward.pack);
    session->watched_since_ns = clock_now_ns();
    /* Subscribers must know of a paced step before its start time. If they answer too late, it is ordered again with
     * twice the lead. */
    bool scheduled = step->forward.rate || flow_exists(&step->backward);
    for (step->lead_ns = scheduled ? 10 * MILLISECOND : 0;; step->lead_ns *= 2) {
        step->number = ++session->step;
        step->forward.start_ns = step->backward.start_ns = clock_now_ns() + step->lead_ns;
        if (session->on_step)
            session->on_step(session->on_step_context, step);
        session_order(session, order_make_step(*step));
        if (!roster_await(&session->roster, "get ready for a step", error))
            return false;
        session->disturbance = disturbance_now();
        if (!scheduled || clock_now_ns() + step->lead_ns / 2 < step->forward.start_ns)
            return true;
    }
}

void session_on_fence(struct session *session, size_t connection, const struct sample *fence)
{
    uint32_t step = session->step;
    if (sequence_in_step(fence->sequence, step) &&
        atomic_exchange(&session->connections[connection].fenced_step, step) != step)
        wake_main();
}

static bool is_settled(const struct session *session)
{
    bool echoed = true;
    for (size_t i = 0; i < session->connection_count; i++)
        echoed &= session->connections[i].fenced_step == session->step;
    return !roster_unanswered(&session->roster) &&
           (echoed || session->roster.members[session->spec.config.echoer].gone);
}

static const struct connection *first_unfenced(const struct session *session)
{
    size_t i = 0;
    while (i + 1 < session->connection_count && session->connections[i].fenced_step == session->step)
        i++;
    return &session->connections[i];
}

/* A fence's index is its topic. */
static bool send_fences(struct session *session, struct error *error)
{
    for (size_t i = 0; i < session->connection_count; i++) {
        struct link *link = session->connections[i].link;
        for (uint32_t topic = 0; topic < MAX(session->spec.config.topics, 1); topic++)
            if (link_send_on(link, topic, sequence_make(session->step, PHASE_FENCE, topic), 0,
                             spec_min_size(link->spec)) == SEND_FAILED)
                return fail(error, "%s", link->failure.text);
    }
    return true;
}

/* A fence is a marker sample that follows a step's last. Samples stay in order, so one that has not arrived before the
 * fence is lost, and no guess at a long enough wait is needed. Fences can be lost too, so they are repeated. */
static bool fence(struct session *session, uint64_t limit_ns, bool follows_samples, struct error *error)
{
    uint64_t deadline_ns = clock_now_ns() + limit_ns;
    struct fence_timer timer = {0};
    while (!is_settled(session)) {
        uint64_t now = clock_now_ns();
        if (now >= deadline_ns && follows_samples)
            return fail_behind(session, error);
        if (now >= deadline_ns)
            return fail_blocked(session, first_unfenced(session),
                                roster_unanswered(&session->roster) ? BLOCKED_OUTWARD : BLOCKED_INWARD, error);
        if (fence_timer_fires(&timer, now) && !send_fences(session, error))
            return false;
        if (!roster_poll(&session->roster, MIN(timer.next_ns, deadline_ns), error))
            return false;
    }
    return true;
}

static bool weigh_evidence(struct session *session, struct error *error)
{
    const struct link_config *link = &session->spec.config;
    const ddsweep_Tally *echoer = session_tally(session, link->echoer);
    session->compression_stats = (struct compression_stats){0};
    for (size_t i = 0; i < session->connection_count; i++) {
        struct link *each = session->connections[i].link;
        link_lock(each);
        struct evidence evidence = each->transport->evidence(each);
        session->compression_stats.plain_bytes += each->compression_stats.plain_bytes;
        session->compression_stats.sent_bytes += each->compression_stats.sent_bytes;
        each->compression_stats = (struct compression_stats){0};
        link_unlock(each);
        if (i == 0 || evidence.verdict > session->evidence.verdict)
            session->evidence = evidence;
    }
    if (echoer && evidence_from_wire(echoer->evidence).verdict > session->evidence.verdict)
        session->evidence =
            evidence_make(evidence_from_wire(echoer->evidence).verdict, "at the echoer, %s", echoer->evidence.text);
    /* The other subscribers send nothing whose path they could verify, but they can see pings take a wrong one. */
    for (uint32_t cookie = link->first_cookie; cookie <= link->last_cookie; cookie++) {
        const ddsweep_Tally *tally = session_tally(session, cookie);
        if (tally && tally->evidence.verdict == ddsweep_PATH_CONTRADICTED &&
            session->evidence.verdict != PATH_CONTRADICTED)
            session->evidence = evidence_make(PATH_CONTRADICTED, "at subscriber %u, %s", cookie, tally->evidence.text);
    }
    return session->evidence.verdict < PATH_CONTRADICTED ||
           evidence_fail(link->transport, session->evidence.text, error);
}

/* The step's fence has reached every subscriber and come back. Records what that proves, so that no hint blames it. */
static void note_proven(struct session *session, bool had_samples)
{
    const struct link_config *link = &session->spec.config;
    if (!ports_are_proven(session)) {
        session->proven_link = *link;
        session->proven_size = spec_min_size(&session->spec);
    }
    const ddsweep_Tally *echoer = session_tally(session, link->echoer);
    session->arrived_size = echoer && echoer->received > 0 ? session->step_size : 0;
    if (had_samples)
        diagnose_warn_of_failed_calls(session->watched_since_ns, session->spec.warnings);
}

static bool check_payloads(const struct session *session, struct error *error)
{
    for (uint32_t cookie = session->spec.config.first_cookie; cookie <= session->spec.config.last_cookie; cookie++) {
        const ddsweep_Tally *tally = session_tally(session, cookie);
        if (tally && tally->damaged)
            return fail(error,
                        "samples reached subscriber %u with other bytes than were sent\n"
                        "  suspect the memory, the network card or the middleware",
                        cookie);
    }
    return true;
}

bool session_finish_step(struct session *session, uint64_t warmup_sent, uint64_t timed_sent, struct error *error)
{
    bool failed = error_is_set(error);
    session->disturbance = disturbance_since(&session->disturbance);
    if (failed)
        session->roster.stage = ROSTER_LEAVING;
    ddsweep_Finish finish = {.step = session->step, .warmup = warmup_sent, .timed = timed_sent};
    session_order(session, order_make_finish(finish));
    /* The step ends at once for the subscribers, however long the loads take to stop. They must not keep it from
     * ending. */
    if (session->loads && send_fences(session, error))
        loads_stop(session, error);
    bool had_samples = warmup_sent + timed_sent > 0;
    if (fence(session, failed ? 500 * MILLISECOND : session->spec.timeout_ns, had_samples, error) && !failed)
        note_proven(session, had_samples);
    keep_drops(session, drops_since(session->drops, read_drops(session)));
    return weigh_evidence(session, error) && check_payloads(session, error) && !error_is_set(error);
}

bool session_shares_clock(const struct session *session)
{
    for (uint32_t cookie = session->spec.config.first_cookie; cookie <= session->spec.config.last_cookie; cookie++)
        if (!session->roster.members[cookie].shares_clock)
            return false;
    return true;
}

const ddsweep_Tally *session_tally(const struct session *session, uint32_t cookie)
{
    const struct member *member = &session->roster.members[cookie];
    return member->awaited ? NULL : report_as_tally(&member->answer);
}
