#include "market/consumer/consumer.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/clock.h"
#include "market/node/blockage.h"
#include "market/node/intervals.h"
#include "market/node/survey.h"

#include <sys/param.h>

static struct watch *watch_of(struct node *node, const struct peer *peer)
{
    return &((struct consumer *)node)->watches[peer->serial - 1];
}

static void prepare(struct node *node, struct peer *peer)
{
    struct watch *watch = watch_of(node, peer);
    peer->channel.engine = &watch->engine;
    peer->channel.read = watch_read;
    peer->channel.context = watch;
    watch->source = &peer->channel;
}

static void connect_watch(struct watch *watch, struct channel *channel)
{
    engine_enter(&watch->engine);
    watch->channel = channel;
    engine_leave(&watch->engine);
}

static bool join(struct node *node, struct peer *peer, struct error *refusal)
{
    (void)refusal;
    connect_watch(watch_of(node, peer), &peer->channel);
    return true;
}

static void leave(struct node *node, struct peer *peer, const char *reason)
{
    (void)reason;
    connect_watch(watch_of(node, peer), NULL);
}

static bool directory(struct node *node, struct peer *peer, json_t *service, struct error *refusal)
{
    const struct market_setup *setup = node->setup;
    if (!text_is(get_text(service, "name"), setup->service_name))
        return fail(refusal, "%s offers the service %s, and not %s\n  give both the same --service-name",
                    peer_label(peer).text, get_text(service, "name"), setup->service_name);
    put(node->findings->result, "service",
        json_pack("{sO* sO*}", "name", get(service, "name"), "id", get(service, "id")));
    ((struct consumer *)node)->services_found += !peer->state;
    peer->state = node;
    return true;
}

/* A consumer whose clock was disproved takes a unique clock id. It then times only its own posts, and the provider
 * times none of its messages. */
static void heed_doubts(struct consumer *consumer, const json_t *doubted)
{
    struct node *node = &consumer->node;
    bool named = false;
    for (size_t i = 0; i < json_array_size(doubted); i++)
        named |= (uint64_t)json_integer_value(json_array_get(doubted, i)) == node->id >> 2;
    for (struct watch *watch = consumer->watches; named && watch < consumer->watches + node->setup->threads; watch++) {
        meter_enter(&watch->meter); /* its engine reads this only after watch_start */
        watch->meter.clock = (uint32_t)node->id;
        meter_leave(&watch->meter);
    }
}

static void hear(struct node *node, const json_t *question)
{
    struct consumer *consumer = (struct consumer *)node;
    bool starts = question_is(question, "start") && !consumer->started;
    if (starts) {
        consumer->started = true;
        consumer->headway_ns = clock_now_ns();
        heed_doubts(consumer, get(question, "other_clocks"));
        intervals_start(node);
    }
    for (struct watch *watch = consumer->watches; watch < consumer->watches + node->setup->threads; watch++) {
        if (starts)
            watch_start(watch);
        if (!question_is(question, "abandon") || !consumer->started)
            continue;
        meter_enter(&watch->meter);
        if (watch->startup_ns)
            watch_end_window(watch);
        else
            watch_end_startup(watch);
        meter_leave(&watch->meter);
    }
}

static void check_headway(struct consumer *consumer)
{
    struct node *node = &consumer->node;
    size_t images = 0, wanted = 0;
    for (size_t i = 0; i < node->setup->threads; i++) {
        images += consumer->watches[i].images;
        wanted += consumer->watches[i].slice.count;
    }
    uint64_t now = clock_now_ns();
    if (images != consumer->images_seen)
        consumer->headway_ns = now;
    consumer->images_seen = images;
    node->findings->watcher->progress(node->findings->watcher->context, (double)images / (double)wanted, "images");
    if (now < consumer->headway_ns + node->setup->timeout_ns + SECOND / node->setup->request_rate)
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
    for (struct watch *watch = consumer->watches; watch < consumer->watches + consumer->node.setup->threads; watch++) {
        meter_enter(&watch->meter);
        figures_add(total, startup ? watch->startup : watch->window);
        duration_ns = MAX(duration_ns, startup ? watch->startup_ns : watch->window_ns);
        meter_leave(&watch->meter);
    }
    json_t *exported = figures_export(total, duration_ns);
    free(total);
    return exported;
}

static void put_lags(struct consumer *consumer, json_t *answer)
{
    for (struct watch *watch = consumer->watches; watch < consumer->watches + consumer->node.setup->threads; watch++) {
        engine_enter(&watch->engine);
        uint64_t now = clock_now_ns();
        uint64_t posts_ns = cadence_lag_ns(&watch->posts.cadence, now),
                 generics_ns = cadence_lag_ns(&watch->generics.cadence, now);
        engine_leave(&watch->engine);
        put_count(answer, "post_lag_ns", MAX(posts_ns, get_count(answer, "post_lag_ns")));
        put_count(answer, "generic_lag_ns", MAX(generics_ns, get_count(answer, "generic_lag_ns")));
    }
}

static bool answer(struct node *node, const json_t *question, json_t *answer)
{
    struct consumer *consumer = (struct consumer *)node;
    bool starts = question_is(question, "start"), marks = question_is(question, "window"), known = true;
    for (struct watch *watch = consumer->watches; watch < consumer->watches + node->setup->threads; watch++) {
        meter_enter(&watch->meter);
        if (starts)
            known &= watch->complete;
        else if (marks)
            known &= watch->marks_passed == get_count(question, "number");
        meter_leave(&watch->meter);
    }
    if (starts && !known)
        check_headway(consumer);
    if (!known)
        return false;
    put_lags(consumer, answer);
    put_count(answer, "cookie", node->setup->cookie);
    put_count(answer, "connections", node->setup->threads);
    put(answer, "ready", json_boolean(consumer_is_ready(consumer)));
    if (starts || question_is(question, "abandon"))
        put(answer, "startup", export_phase(consumer, true));
    if (marks || question_is(question, "abandon"))
        put(answer, "window", export_phase(consumer, false));
    return true;
}

bool consumer_run(const struct market_setup *setup, const struct findings *findings, struct error *error)
{
    static const struct role role = {ROLE_CONSUMER, prepare, join, leave, directory, hear, answer};
    struct consumer *consumer = allocate(sizeof *consumer);
    struct node *node = &consumer->node;
    for (size_t i = 0; i < setup->threads; i++) {
        watch_open(&consumer->watches[i], setup, i, findings->latency_files[i]);
        node->meters[node->meter_count++] = &consumer->watches[i].meter;
    }
    if (node_open(node, &role, setup, findings, error) && setup->cookie == 1)
        consumer_lead(consumer, error);
    while (setup->cookie > 1 && !error_is_set(error) && !node->finished)
        node_poll(node, NEVER, error);
    node_close(node, error);
    for (size_t i = 0; i < setup->threads; i++)
        watch_close(&consumer->watches[i]);
    free(consumer);
    return !error_is_set(error);
}
