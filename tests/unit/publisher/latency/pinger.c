/* The closed loop, on a transport that treats each timed ping as a script says. */
#include "publisher/latency/pinger.h"

#include "base/memory.h"
#include "tests/check.h"
#include "transport/receiver.h"

#include <semaphore.h>
#include <stdlib.h>

enum { SIZE = 64, WARMUP = 3, MAX_ECHOES = 1024, REFUSALS = 4 };

#define SLOW_NS (5 * MILLISECOND)
#define CRAWL_NS (PING_TIMEOUT_LOSSLESS_NS + 100 * MILLISECOND)

/* The letters of a script, one for each timed ping. */
enum fate {
    ECHO = '.',
    SLOW = 's',    /* is echoed after SLOW_NS */
    CRAWL = 'z',   /* is echoed after CRAWL_NS, when the loop's patience has run out */
    TWICE = '2',   /* is echoed twice */
    DROP = 'x',    /* is lost */
    HOLD = 'h',    /* is echoed after the next ping's echo */
    FULL = 'f',    /* finds the transport full REFUSALS times, each for SLOW_NS */
    RESTAMP = 't', /* comes back with another timestamp */
    SHORTEN = 'c', /* comes back a byte short */
    BREAK = '!',   /* cannot be sent */
};

struct echo {
    uint64_t sequence, timestamp_ns, delay_ns;
    size_t size;
};

struct scripted {
    struct link link;
    struct transport transport;
    struct receiver receiver;
    const char *script;
    struct sample *outgoing, *incoming;
    struct echo echoes[MAX_ECHOES], held;
    size_t queued;
    sem_t bell;
    unsigned refusals;
    atomic_uint in_flight, most_in_flight; /* pings that are sent, and whose echo has yet to be delivered */

    struct run_config config;
    struct session session;
    struct pinger pinger;
    struct error error;
};

static void deliver_echoes(struct link *link)
{
    struct scripted *path = (struct scripted *)link;
    for (size_t next = 0; sem_wait(&path->bell) == 0 && !receiver_is_stopping(&path->receiver); next++) {
        struct echo echo = path->echoes[next % MAX_ECHOES];
        clock_sleep_ns(echo.delay_ns);
        *path->incoming = (struct sample){echo.sequence, echo.timestamp_ns};
        if (sequence_phase(echo.sequence) != PHASE_FENCE)
            path->in_flight = 0;
        link_deliver(link, path->incoming, echo.size);
    }
}

static void queue(struct scripted *path, struct echo echo)
{
    path->echoes[path->queued++ % MAX_ECHOES] = echo;
    sem_post(&path->bell);
}

static enum send_result claim(struct link *link, size_t size, struct sample **sample)
{
    (void)size;
    *sample = ((struct scripted *)link)->outgoing;
    return SEND_OK;
}

static enum send_result commit(struct link *link, struct sample *sample, size_t size)
{
    struct scripted *path = (struct scripted *)link;
    enum phase phase = sequence_phase(sample->sequence);
    enum fate fate = phase == PHASE_TIMED ? (enum fate)path->script[sequence_index(sample->sequence)] : ECHO;
    if (fate == BREAK) {
        fail(&link->failure, "the cable is cut");
        return SEND_FAILED;
    }
    if (fate == FULL && path->refusals++ < REFUSALS) {
        clock_sleep_ns(SLOW_NS);
        return SEND_WOULD_BLOCK;
    }
    if (phase != PHASE_FENCE && ++path->in_flight > path->most_in_flight)
        path->most_in_flight = path->in_flight;
    struct echo echo = {sample->sequence, sample->timestamp_ns - (fate == RESTAMP), SLOW_NS * (fate == SLOW),
                        size - (fate == SHORTEN)};
    if (fate == CRAWL)
        echo.delay_ns = CRAWL_NS;
    if (fate == HOLD) {
        path->held = echo;
    } else if (fate != DROP) {
        queue(path, echo);
        if (fate == TWICE)
            queue(path, echo);
        if (path->held.size)
            queue(path, path->held);
        path->held.size = 0;
    }
    return SEND_OK;
}

static struct evidence evidence(struct link *link)
{
    (void)link;
    return evidence_make(PATH_VERIFIED, "it follows a script");
}

static void interrupt(struct link *link)
{
    sem_post(&((struct scripted *)link)->bell);
}

static void ignore_progress(void *context, uint64_t pings)
{
    (void)context, (void)pings;
}

/* Runs one step, and returns when nothing is on its way. Free the result. */
static struct scripted *play_on(unsigned traits, const char *script, enum reliability reliability, uint64_t timeout_ns)
{
    struct scripted *path = allocate(sizeof *path);
    struct session *session = &path->session;
    path->transport =
        (struct transport){"scripted", .traits = traits, .claim = claim, .commit = commit, .evidence = evidence};
    path->script = script;
    path->outgoing = allocate(SIZE);
    path->incoming = allocate(SIZE);
    sem_init(&path->bell, 0, 0);
    path->config.timeout_ns = timeout_ns;
    CHECK(network_choose(&path->config.network, NULL, NULL, 0, false, &path->error));
    session->roster.config = &path->config;
    session->spec = (struct link_spec){.config = {.transport = "udp", .first_cookie = 1, .reliable = reliability},
                                       .timeout_ns = timeout_ns,
                                       .network = &path->config.network,
                                       .handler = pinger_on_sample,
                                       .context = &path->pinger};
    path->link = (struct link){&path->transport, &session->spec};
    session->connections[session->connection_count++].link = &path->link;
    pinger_init(&path->pinger, session);

    receiver_start(&path->receiver, &path->link, deliver_echoes);
    CHECK(session_start_step(session, &(ddsweep_Step){0}, &path->error));
    bool passed = pinger_run(&path->pinger, &(struct ping_step){SIZE, WARMUP, strlen(script)}, ignore_progress, NULL,
                             &path->error);
    CHECK_EQUAL(passed, !error_is_set(&path->error));
    receiver_stop(&path->receiver, interrupt);
    json_decref(session->drops);
    free(path->outgoing);
    free(path->incoming);
    return path;
}

static struct scripted *play(const char *script, enum reliability reliability, uint64_t timeout_ns)
{
    return play_on(0, script, reliability, timeout_ns);
}

static const struct step_outcome *check_counts(const struct scripted *path, uint64_t sent, uint64_t received)
{
    const struct step_outcome *outcome = &path->pinger.outcome;
    CHECK_EQUAL(outcome->warmup_sent, WARMUP);
    CHECK_EQUAL(outcome->warmup.received, WARMUP);
    CHECK_EQUAL(outcome->sent, sent);
    CHECK_EQUAL(outcome->timed.received, received);
    CHECK_EQUAL(outcome->round_trip.count, received);
    return outcome;
}

TEST(one_ping_is_in_flight_and_each_is_timed_without_the_warm_up)
{
    struct scripted *path = play("sssss", RELIABLE, 60 * SECOND);
    CHECK(check_counts(path, 5, 5)->round_trip.min >= SLOW_NS);
    CHECK_EQUAL(path->most_in_flight, 1);
    CHECK(!error_is_set(&path->error));
    free(path);
}

TEST(a_second_echo_is_counted_and_neither_timed_nor_answered)
{
    struct scripted *path = play(".2.2", RELIABLE, 60 * SECOND);
    CHECK_EQUAL(check_counts(path, 4, 4)->timed.duplicates, 2);
    CHECK(!error_is_set(&path->error));
    free(path);
}

TEST(best_effort_goes_on_past_lost_pings_and_the_last_may_be_one)
{
    struct scripted *path = play(".x..xx.x", BEST_EFFORT, 60 * SECOND);
    check_counts(path, 8, 4);
    CHECK(!error_is_set(&path->error));
    free(path);
}

TEST(an_echo_that_was_given_up_on_is_timed_from_its_own_ping)
{
    struct scripted *path = play("h.", BEST_EFFORT, 60 * SECOND);
    const struct step_outcome *outcome = check_counts(path, 2, 2);
    CHECK(outcome->round_trip.max >= PING_TIMEOUT_LOSSLESS_NS && outcome->late >= 1);
    CHECK_EQUAL(outcome->timed.reordered, 1);
    free(path);
}

TEST(a_slow_ping_is_not_given_up_on_a_path_that_cannot_lose_it)
{
    const unsigned traits[] = {NEVER_DROPS, USES_TCP, SHARES_MEMORY};
    for (size_t i = 0; i < COUNT_OF(traits); i++) {
        struct scripted *path = play_on(traits[i], "z.", BEST_EFFORT, 60 * SECOND);
        const struct step_outcome *outcome = check_counts(path, 2, 2);
        CHECK_EQUAL(path->most_in_flight, 1);
        CHECK_EQUAL(outcome->late + outcome->overlapped, 0);
        free(path);
    }
}

TEST(a_ping_overlaps_one_that_was_only_slow_and_not_one_that_was_lost)
{
    struct scripted *path = play("h.", BEST_EFFORT, 60 * SECOND);
    CHECK_EQUAL(check_counts(path, 2, 2)->overlapped, 1);
    free(path);
    path = play("x.", BEST_EFFORT, 60 * SECOND);
    CHECK_EQUAL(check_counts(path, 2, 1)->overlapped, 0);
    free(path);
}

TEST(late_echoes_that_come_out_of_order_count_each_overlap_once)
{
    struct scripted *path = play("hz", BEST_EFFORT, 60 * SECOND);
    CHECK_EQUAL(check_counts(path, 2, 2)->overlapped, 1);
    free(path);
    path = play("hz.", BEST_EFFORT, 60 * SECOND);
    CHECK_EQUAL(check_counts(path, 3, 3)->overlapped, 2);
    free(path);
}

TEST(a_reliable_ping_is_awaited_until_the_timeout)
{
    struct scripted *path = play(".x..", RELIABLE, SECOND);
    check_counts(path, 2, 1);
    CHECK_CONTAINS(path->error.text, "no echo of a 64 B sample");
    free(path);
}

TEST(the_wait_for_a_full_transport_is_part_of_the_round_trip_and_counts_once)
{
    struct scripted *path = play(".f.", RELIABLE, 60 * SECOND);
    const struct step_outcome *outcome = check_counts(path, 3, 3);
    CHECK_EQUAL(outcome->would_block, 1);
    CHECK(outcome->round_trip.max >= REFUSALS * SLOW_NS);
    free(path);
}

TEST(an_echo_that_differs_from_its_ping_ends_the_step_untimed)
{
    const char *const scripts[] = {".t..", ".c.."};
    for (size_t i = 0; i < COUNT_OF(scripts); i++) {
        struct scripted *path = play(scripts[i], RELIABLE, 60 * SECOND);
        check_counts(path, 2, 1);
        CHECK_CONTAINS(path->error.text, "an echo differs from its ping");
        free(path);
    }
}

TEST(a_failed_send_ends_the_step_with_the_transports_reason)
{
    struct scripted *path = play("..!.", RELIABLE, 60 * SECOND);
    check_counts(path, 2, 2);
    CHECK_CONTAINS(path->error.text, "the cable is cut");
    free(path);
}
