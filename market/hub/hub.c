/* The hub role: who may join, which service it carries, and what its clients are told. */
#include "base/memory.h"
#include "market/hub/router.h"
#include "market/node/survey.h"

struct hub {
    struct node node;
    struct engine engine;
    struct router router;
    json_t *service;   /* NULL while it has no provider */
    uint64_t steering; /* the group that sets the provider's rate, or 0 */
};

static bool is_source(const struct peer *peer)
{
    return !peer->handshake->listens || peer->role == ROLE_PROVIDER;
}

static void prepare(struct node *node, struct peer *peer)
{
    peer->channel.engine = &((struct hub *)node)->engine;
}

static void offer(const struct hub *hub, struct peer *peer)
{
    node_send(peer, json_pack("{ss sO}", "note", "directory", "service", hub->service));
}

static void choose_pace(struct hub *hub)
{
    engine_enter(&hub->engine);
    hub->router.paced_by_slowest = hub->steering || json_is_true(json_object_get(hub->service, "flat_out"));
    engine_leave(&hub->engine);
}

static bool join(struct node *node, struct peer *peer, struct error *refusal)
{
    struct hub *hub = (struct hub *)node;
    if (peer->handshake->listens && peer->role == ROLE_PROVIDER && (!node->setup->caches || node->setup->client))
        return fail(refusal, "a non-interactive provider needs a hub with a cache and no upstream\n"
                             "  start the hub without --no-cache and --upstream");
    engine_enter(&hub->engine);
    router_attach(&hub->router, peer, is_source(peer));
    engine_leave(&hub->engine);
    if (hub->service && !is_source(peer))
        offer(hub, peer);
    return true;
}

static bool directory(struct node *node, struct peer *peer, json_t *service, struct error *refusal)
{
    struct hub *hub = (struct hub *)node;
    if (!is_source(peer) || !service)
        return fail(refusal, "only a provider offers a service");
    if (hub->service && !text_is(json_get_text(service, "name"), json_get_text(hub->service, "name")))
        return fail(
            refusal,
            "the hub carries the service %s, and takes no other\n  give --service-name %s, or start another hub",
            json_get_text(hub->service, "name"), json_get_text(hub->service, "name"));
    peer->state = hub;
    if (hub->service)
        return true;
    hub->service = json_incref(service);
    choose_pace(hub);
    node_foreach_peer(client, node) {
        if (client->stage == PEER_JOINED && !is_source(client))
            offer(hub, client);
    }
    return true;
}

/* Fails every client: its items may have gone with the provider, and a test with missing items is invalid. */
static void lose_provider(struct hub *hub, const char *reason)
{
    bool others = false;
    node_foreach_peer(peer, &hub->node) {
        others |= peer->stage == PEER_JOINED && is_source(peer) && peer->state;
        if (peer->stage == PEER_JOINED && !is_source(peer))
            channel_fail(&peer->channel, "the service %s is down: %s", json_get_text(hub->service, "name"), reason);
    }
    if (!others) {
        json_decref(hub->service);
        hub->service = NULL;
    }
}

static void leave(struct node *node, struct peer *peer, const char *reason)
{
    struct hub *hub = (struct hub *)node;
    engine_enter(&hub->engine);
    router_detach(&hub->router, peer);
    engine_leave(&hub->engine);
    if (node->dismissed)
        return;
    if (is_source(peer) && peer->state && peer->handshake->listens)
        lose_provider(hub, reason);
    /* When a consumer that set the provider's rate leaves, for any reason, the provider returns to its own rate. */
    if (hub->steering && !is_source(peer) && peer_serves_group(peer, hub->steering))
        survey_send(node, json_pack("{ss sI}", "what", "release", "group", (json_int_t)hub->steering));
}

static void hear(struct node *node, const json_t *question)
{
    struct hub *hub = (struct hub *)node;
    if (json_object_get(question, "rate") || question_is(question, "release")) {
        hub->steering = json_object_get(question, "rate") ? json_get_count(question, "group") : 0;
        choose_pace(hub);
    }
}

static bool answer(struct node *node, const json_t *question, json_t *answer)
{
    struct hub *hub = (struct hub *)node;
    (void)question;
    engine_enter(&hub->engine);
    json_put_count(answer, "lost", hub->router.lost);
    engine_leave(&hub->engine);
    return true;
}

bool hub_run(const struct market_setup *setup, const struct findings *findings, struct error *error)
{
    static const struct role role = {ROLE_HUB, prepare, join, leave, directory, hear, answer};
    struct hub *hub = allocate(sizeof *hub);
    hub->router.setup = setup;
    meter_open(&hub->router.meter, &hub->engine, NULL);
    hub->node.meters[hub->node.meter_count++] = &hub->router.meter;
    hub->engine = (struct engine){router_do_work, &hub->router, NULL, setup->spin};
    engine_start(&hub->engine);
    if (node_open(&hub->node, &role, setup, findings, error))
        node_serve(&hub->node, error);
    node_close(&hub->node, error);
    engine_stop(&hub->engine);
    registry_free(&hub->router.registry);
    meter_close(&hub->router.meter);
    json_decref(hub->service);
    free(hub);
    return !error_is_set(error);
}
