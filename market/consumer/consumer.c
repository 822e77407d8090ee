#include "market/consumer/consumer.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/clock.h"
#include "market/node/blockage.h"
#include "market/node/intervals.h"
#include "market/node/survey.h"

#include <sys/param.h>

static struct watchlist *watchlist_of(struct node *node, const struct peer *peer)
{
    return &((struct consumer *)node)->watchlists[peer->serial - 1];
}

static void prepare(struct node *node, struct peer *peer)
{
    struct watchlist *watchlist = watchlist_of(node, peer);
    peer->channel.engine = &watchlist->engine;
    peer->channel.read = watchlist_read;
    peer->channel.context = watchlist;
    watchlist->source = &peer->channel;
}

static void connect_watchlist(struct watchlist *watchlist, struct channel *channel)
{
    engine_enter(&watchlist->engine);
    watchlist->channel = channel;
    engine_leave(&watchlist->engine);
}

static bool join(struct node *node, struct peer *peer, struct error *refusal)
{
    (void)refusal;
    connect_watchlist(watchlist_of(node, peer), &peer->channel);
    return true;
}

static void leave(struct node *node, struct peer *peer, const char *reason)
{
    (void)reason;
    connect_watchlist(watchlist_of(node, peer), NULL);
}

static bool directory(struct node *node, struct peer *peer, json_t *service, struct error *refusal)
{
    const struct market_setup *setup = node->setup;
    if (!text_is(json_get_text(service, "name"), setup->service_name))
        return fail(refusal, "%s offers the service %s, and not %s\n  give both the same --service-name",
                    peer_label(peer).text, json_get_text(service, "name"), setup->service_name);
    put(node->findings->result, FIELD_SERVICE,
        json_pack("{sO* sO*}", FIELD_NAME->key, json_object_get(service, "name"), FIELD_ID->key,
                  json_object_get(service, "id")));
    ((struct consumer *)node)->services_found += !peer->state;
    peer->state = node;
    return true;
}

/* A consumer whose clock was disproved takes a unique clock id. It then times only its own posts, and the provider
 * times none of its messages. */
static void disown_clock_if_doubted(struct consumer *consumer, const json_t *doubted)
{
    struct node *node = &consumer->node;
    bool named = false;
    for (size_t i = 0; i < json_array_size(doubted); i++)
        named |= (uint64_t)json_integer_value(json_array_get(doubted, i)) == node->id >> 2;
    for (struct watchlist *watchlist = consumer->watchlists;
         named && watchlist < consumer->watchlists + node->setup->threads; watchlist++) {
        meter_enter(&watchlist->meter); /* its engine reads this only after watch_start */
        watchlist->meter.clock = (uint32_t)node->id;
        meter_leave(&watchlist->meter);
    }
}

static void hear(struct node *node, const json_t *question)
{
    struct consumer *consumer = (struct consumer *)node;
    bool starts = question_is(question, "start") && !consumer->started;
    if (starts) {
        consumer->started = true;
        consumer->progress_ns = clock_now_ns();
        disown_clock_if_doubted(consumer, json_object_get(question, "other_clocks"));
        intervals_start(node);
    }
    for (struct watchlist *watchlist = consumer->watchlists; watchlist < consumer->watchlists + node->setup->threads;
         watchlist++) {
        if (starts)
            watchlist_start(watchlist);
        if (!question_is(question, "abandon") || !consumer->started)
            continue;
        meter_enter(&watchlist->meter);
        if (watchlist->startup_ns)
            watchlist_end_window(watchlist);
        else
            watchlist_end_startup(watchlist);
        meter_leave(&watchlist->meter);
    }
}

static void check_progress(struct consumer *consumer)
{
    struct node *node = &consumer->node;
    size_t images = 0, wanted = 0;
    for (size_t i = 0; i < node->setup->threads; i++) {
        images += consumer->watchlists[i].images;
        wanted += consumer->watchlists[i].slice.count;
    }
    uint64_t now = clock_now_ns();
    if (images != consumer->images_seen)
        consumer->progress_ns = now;
    consumer->images_seen = images;
    node->findings->watcher->progress(node->findings->watcher->context, (double)images / (double)wanted, "images");
    if (now < consumer->progress_ns + node->setup->timeout_ns + SECOND / node->setup->request_rate)
        return;
    struct error stall = {0};
    fail(&stall,
         "the steady state was not reached: %zu of %zu images came, and then none for %s\n"
         "  a non-interactive provider must publish every item: give it the same --item-file and --item-count",
         images, wanted, duration_label(node->setup->timeout_ns).text);
    blockage_hint_upstream(node, &stall);
    node_foreach_peer(peer, node) {
        channel_fail(&peer->channel, "%s", stall.text);
    }
}

/* The figures of a phase, summed over all connections. Its duration is the longest of theirs. */
static json_t *export_phase(struct consumer *consumer, bool startup)
{
    struct figures *total = allocate_scratch(sizeof *total);
    uint64_t duration_ns = 0;
    for (struct watchlist *watchlist = consumer->watchlists;
         watchlist < consumer->watchlists + consumer->node.setup->threads; watchlist++) {
        meter_enter(&watchlist->meter);
        figures_add(total, startup ? watchlist->startup : watchlist->window);
        duration_ns = MAX(duration_ns, startup ? watchlist->startup_ns : watchlist->window_ns);
        meter_leave(&watchlist->meter);
    }
    json_t *exported = figures_export(total, duration_ns);
    free(total);
    return exported;
}

static void put_lags(struct consumer *consumer, json_t *answer)
{
    for (struct watchlist *watchlist = consumer->watchlists;
         watchlist < consumer->watchlists + consumer->node.setup->threads; watchlist++) {
        engine_enter(&watchlist->engine);
        uint64_t now = clock_now_ns();
        uint64_t posts_ns = cadence_lag_ns(&watchlist->posts.cadence, now),
                 generics_ns = cadence_lag_ns(&watchlist->generics.cadence, now);
        engine_leave(&watchlist->engine);
        json_put_count(answer, "post_lag_ns", MAX(posts_ns, json_get_count(answer, "post_lag_ns")));
        json_put_count(answer, "generic_lag_ns", MAX(generics_ns, json_get_count(answer, "generic_lag_ns")));
    }
}

static bool answer(struct node *node, const json_t *question, json_t *answer)
{
    struct consumer *consumer = (struct consumer *)node;
    bool starts = question_is(question, "start"), marks = question_is(question, "window"), known = true;
    for (struct watchlist *watchlist = consumer->watchlists; watchlist < consumer->watchlists + node->setup->threads;
         watchlist++) {
        meter_enter(&watchlist->meter);
        if (starts)
            known &= watchlist->complete;
        else if (marks)
            known &= watchlist->marks_passed == json_get_count(question, "number");
        meter_leave(&watchlist->meter);
    }
    if (starts && !known)
        check_progress(consumer);
    if (!known)
        return false;
    put_lags(consumer, answer);
    json_put_count(answer, "cookie", node->setup->cookie);
    json_put_count(answer, "connections", node->setup->threads);
    json_object_set_new(answer, "ready", json_boolean(consumer_is_ready(consumer)));
    if (starts || question_is(question, "abandon"))
        json_object_set_new(answer, "startup", export_phase(consumer, true));
    if (marks || question_is(question, "abandon"))
        json_object_set_new(answer, "window", export_phase(consumer, false));
    return true;
}

bool consumer_run(const struct market_setup *setup, const struct findings *findings, struct error *error)
{
    static const struct role role = {ROLE_CONSUMER, prepare, join, leave, directory, hear, answer};
    struct consumer *consumer = allocate(sizeof *consumer);
    struct node *node = &consumer->node;
    for (size_t i = 0; i < setup->threads; i++) {
        watchlist_open(&consumer->watchlists[i], setup, i, findings->latency_files[i]);
        node->meters[node->meter_count++] = &consumer->watchlists[i].meter;
    }
    if (node_open(node, &role, setup, findings, error) && setup->cookie == 1)
        consumer_lead(consumer, error);
    while (setup->cookie > 1 && !error_is_set(error) && !node->finished)
        node_poll(node, NEVER, error);
    node_close(node, error);
    for (size_t i = 0; i < setup->threads; i++)
        watchlist_close(&consumer->watchlists[i]);
    free(consumer);
    return !error_is_set(error);
}
