/* The provider role: gives each connection a feed on one of its threads, and answers the leading consumer's
 * questions. */
#include "base/memory.h"
#include "base/os/clock.h"
#include "market/node/survey.h"
#include "market/provider/feed.h"

#include <sys/param.h>

struct worker {
    struct engine engine;
    struct provider_thread thread;
    struct feed *feeds[MAX_PEERS_OF_NODE]; /* by slot */
};

struct provider {
    struct node node;
    struct worker workers[MAX_CONNECTIONS];
};

static uint64_t do_work(void *context, uint64_t now_ns)
{
    struct worker *worker = context;
    uint64_t soonest_ns = NEVER;
    for (size_t slot = 0; slot < MAX_PEERS_OF_NODE; slot++) {
        uint64_t next_ns = worker->feeds[slot] ? feed_do_work(worker->feeds[slot], now_ns) : NEVER;
        soonest_ns = MIN(soonest_ns, next_ns);
    }
    return soonest_ns;
}

/* Slots are filled from the lowest, so this balances the connections over the threads. */
static struct worker *worker_of(struct node *node, const struct peer *peer)
{
    return &((struct provider *)node)->workers[peer->slot % node->setup->threads];
}

static void prepare(struct node *node, struct peer *peer)
{
    peer->channel.engine = &worker_of(node, peer)->engine;
}

static bool join(struct node *node, struct peer *peer, struct error *refusal)
{
    const struct market_setup *setup = node->setup;
    if (peer->role == ROLE_PROVIDER)
        return fail(refusal, "a provider has called another\n  a non-interactive provider publishes to `ddsweep hub`");
    node_send(peer,
              json_pack("{ss s{so sI sb}}", "note", "directory", "service", "name", json_text(setup->service_name),
                        "id", (json_int_t)setup->service_id, "flat_out", setup->updates.rate == RATE_FLAT_OUT));
    struct worker *worker = worker_of(node, peer);
    struct feed *feed = peer->state = allocate_scratch(sizeof *feed);
    *feed = (struct feed){&peer->channel, &worker->thread, .pace = setup->updates};
    if (setup->client)
        feed->unsolicited = slice_of(setup, peer->serial - 1);
    engine_enter(&worker->engine);
    worker->feeds[peer->slot] = feed;
    engine_leave(&worker->engine);
    return true;
}

static void leave(struct node *node, struct peer *peer, const char *reason)
{
    (void)reason;
    struct worker *worker = worker_of(node, peer);
    engine_enter(&worker->engine);
    worker->feeds[peer->slot] = NULL;
    engine_leave(&worker->engine);
    feed_free(peer->state);
}

static bool directory(struct node *node, struct peer *peer, json_t *service, struct error *refusal)
{
    (void)node, (void)peer, (void)service;
    return fail(refusal, "a provider takes no other's service");
}

/* The counts are taken where the mark goes into the stream, so that both ends measure the same updates. */
static void mark(struct peer *peer, const json_t *question, json_t *counts)
{
    struct feed *feed = peer->state;
    uint64_t now = clock_now_ns(), lag_ns = cadence_lag_ns(&feed->updates, now);
    fifo_put(&peer->channel.out,
             &(struct message){KIND_MARK, FLAG_OWNED, (uint32_t)json_get_count(question, "number"), 1,
                               .owner = json_get_count(question, "group")},
             (struct text){0});
    json_add_count(counts, "sent", feed->updates_sent);
    json_add_count(counts, "schedules", feed->schedules);
    json_add_count(counts, "open_items", feed->open_count);
    json_put_count(counts, "generic_lag_ns",
                   MAX(cadence_lag_ns(&feed->generics, now), json_get_count(counts, "generic_lag_ns")));
    json_add_count(counts, "offered_rate", feed->updates.flow.rate);
    json_add_count(counts, "connections", feed->open_count > 0);
    json_put_count(counts, "lag_ns", MAX(lag_ns, json_get_count(counts, "lag_ns")));
    json_put_count(counts, "clock_ns", now);
    json_object_set_new(counts, "flat_out", json_boolean(feed->pace.rate == RATE_FLAT_OUT));
}

static bool answer(struct node *node, const json_t *question, json_t *answer)
{
    node_foreach_peer(peer, node) {
        if (peer->stage != PEER_JOINED || !peer_serves_group(peer, json_get_count(question, "group")))
            continue;
        engine_enter(peer->channel.engine);
        if (question_is(question, "mark"))
            mark(peer, question, answer);
        if (json_object_get(question, "rate"))
            feed_set_pace(peer->state,
                          (struct pace){json_get_count(question, "rate"), json_get_count(question, "stamp_rate")},
                          clock_now_ns());
        else if (question_is(question, "release"))
            feed_set_pace(peer->state, node->setup->updates, clock_now_ns());
        engine_leave(peer->channel.engine);
    }
    return true;
}

bool provider_run(const struct market_setup *setup, const struct findings *findings, struct error *error)
{
    static const struct role role = {ROLE_PROVIDER, prepare, join, leave, directory, .answer = answer};
    struct provider *provider = allocate(sizeof *provider);
    struct node *node = &provider->node;
    for (uint32_t i = 0; i < setup->threads; i++) {
        struct worker *worker = &provider->workers[i];
        worker->thread.setup = setup;
        states_open(&worker->thread.states, &setup->templates);
        meter_open(&worker->thread.meter, &worker->engine, findings->latency_files[i]);
        node->meters[node->meter_count++] = &worker->thread.meter;
        worker->engine = (struct engine){do_work, worker, &setup->thread_cpus[i], setup->spin};
        engine_start(&worker->engine);
    }
    if (node_open(node, &role, setup, findings, error))
        node_serve(node, error);
    node_close(node, error);
    for (struct worker *worker = provider->workers; worker < provider->workers + setup->threads; worker++) {
        engine_stop(&worker->engine);
        meter_close(&worker->thread.meter);
        decoder_free(&worker->thread.decoder);
        states_close(&worker->thread.states);
    }
    free(provider);
    return !error_is_set(error);
}
