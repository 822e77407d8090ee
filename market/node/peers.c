#include "market/node/peers.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/host.h"
#include "market/node/blockage.h"
#include "market/node/handshake.h"
#include "market/node/proof.h"
#include "market/node/survey.h"
#include "publisher/session/record.h"

#include <inttypes.h>
#include <sys/param.h>

enum { DEPARTURES_KEPT = 4 };

struct label peer_label(const struct peer *peer)
{
    struct label label;
    if (peer->role == ROLE_CONSUMER && peer->cookie)
        TEXT_FORMAT(label.text, "consumer %" PRIu64 " on %s", peer->cookie, peer->host.text);
    else
        TEXT_FORMAT(label.text, "the %s on %s", role_names[peer->role], peer->host.text);
    return label;
}

void peer_advance(struct peer *peer, int stage)
{
    peer->stage = (unsigned)stage;
    peer->stage_ns = clock_now_ns();
    liveness_renew(&peer->liveness, peer->stage_ns);
}

struct peer *peer_add(struct node *node, struct handshake *handshake)
{
    for (unsigned slot = 0; slot < MAX_PEERS_OF_NODE; slot++) {
        if (node->peers[slot])
            continue;
        struct peer *peer = node->peers[slot] = allocate(sizeof *peer);
        peer->handshake = handshake;
        peer->slot = (uint16_t)slot;
        peer->role = ROLE_UNKNOWN;
        peer->liveness = liveness_start(node->setup->timeout_ns, clock_now_ns());
        peer_advance(peer, PEER_CONNECTING);
        return peer;
    }
    return NULL;
}

bool peer_open_link(struct node *node, struct peer *peer, const struct link_config *link, struct error *error)
{
    const struct market_setup *setup = node->setup;
    struct channel *channel = &peer->channel;
    if (link->max_size < SAMPLE_MIN_SIZE + 2 * HEADER_BYTES || link->topics > 1)
        return fail(error, "the link is not one for market data\n  use the same version of ddsweep at every end");
    channel->spec =
        (struct link_spec){.config = *link,
                           .run_id = handshake_run_id(peer->handshake),
                           .timeout_ns = setup->timeout_ns,
                           .network = &peer->handshake->network,
                           .self = channel->spec.self,
                           .peers = &peer->endpoint,
                           .peer_count = 1,
                           .middleware = middleware_following(setup->config->middleware, peer->handshake->request),
                           .credentials = setup->config->credentials,
                           .proxy = peer->handshake->listens ? NULL : setup->client->proxy,
                           .warnings = node->findings->warnings};
    channel->spec.config.connection = peer->slot + 1U; /* which keeps this process's Cyclone domains apart */
    channel->spec.config.yield = true;
    channel->packer = (struct packer){setup->pack_count, MIN(setup->pack_bytes, link->max_size - SAMPLE_MIN_SIZE)};
    node->role->prepare(node, peer);
    channel->spec.cpus = channel->engine->cpus;
    peer_advance(peer, PEER_PROVING);
    return channel_open(channel, error);
}

void peer_free(struct peer *peer)
{
    channel_close(&peer->channel);
    port_lease_end(&peer->lease);
    free(peer);
}

/* Closing can hang on a lock that the peer held when it died. The watchdog then saves the result as it stands, so the
 * totals are put there for the time of the close. */
static void free_lost_client(struct node *node, struct peer *peer, const char *message)
{
    struct error loss = {0};
    fail(&loss, "%s", message);
    node_record_totals(node, &loss);
    peer_free(peer);
    json_array_clear(get(node->findings->result, FIELD_ROWS));
}

static void remove_peer(struct node *node, struct peer *peer, const char *message, bool orderly, struct error *error)
{
    node->peers[peer->slot] = NULL;
    survey_forget(node, peer);
    if (peer->stage == PEER_JOINED)
        node->role->leave(node, peer, message);
    if (node->dismissed) {
        node->finished |= peer == node->dismisser;
    } else if (!peer->handshake->listens) {
        node->finished = true;
        /* A hub has done its work when its provider has. */
        fail(orderly && node->role->kind == ROLE_HUB ? &node->farewell : error, "%s", message);
    } else {
        node->findings->watcher->waiting(node->findings->watcher->context, message);
        if (!orderly)
            json_array_append_new(node->departures, json_text(message));
        if (json_array_size(node->departures) > DEPARTURES_KEPT)
            json_array_remove(node->departures, 0);
    }
    /* Closing the link to a dead peer can hang, so a node that ends with this peer records its figures first. */
    if (!peer->handshake->listens && node->lost_peer_count < COUNT_OF(node->lost_peers))
        node->lost_peers[node->lost_peer_count++] = peer;
    else if (peer->handshake->listens && !orderly && !node->dismissed &&
             (node->setup->config->transport->traits & SHARES_MEMORY))
        free_lost_client(node, peer, message);
    else
        peer_free(peer);
}

void peer_dismiss(struct node *node, struct peer *peer, const char *reason, struct error *error)
{
    struct error message;
    if (peer->handshake->listens)
        TEXT_FORMAT(message.text, "%s was cut off: %s", peer_label(peer).text, reason);
    else
        TEXT_COPY(message.text, reason);
    handshake_say_goodbye(peer, message.text);
    remove_peer(node, peer, message.text, false, error);
}

void peer_on_goodbye(struct node *node, struct peer *peer, const char *reason, struct error *error)
{
    struct error message;
    if (!reason[0])
        TEXT_FORMAT(message.text, "%s has ended", peer_label(peer).text);
    else
        TEXT_FORMAT(message.text, "%s %s: %s", peer_label(peer).text,
                    peer->handshake->listens ? "left" : "closed the connection", reason);
    if (peer->stage == PEER_JOINED && !node->dismissed)
        proof_add_link(node, peer);
    remove_peer(node, peer, message.text, !reason[0], error);
}

static void send_login(const struct node *node, struct peer *peer)
{
    const struct market_setup *setup = node->setup;
    node_send(peer, json_pack("{ss si sI si}", "note", "login", "role", node->role->kind, "group",
                              (json_int_t)setup->group, "cookie", setup->consumers > 1 ? (int)setup->cookie : 0));
}

static bool on_login(struct node *node, struct peer *peer, const json_t *login, struct error *refusal)
{
    peer->role = (enum role_kind)MIN(json_get_count(login, "role"), ROLE_UNKNOWN);
    peer->group = json_get_count(login, "group");
    peer->cookie = json_get_count(login, "cookie");
    if (peer->handshake->listens)
        send_login(node, peer);
    if (!node->role->join(node, peer, refusal))
        return false;
    peer_advance(peer, PEER_JOINED);
    if (node->role->kind != ROLE_HUB || peer->handshake->listens)
        record_link(node->findings->result, &peer->channel.spec);
    if (!node->drops_at_start)
        node->drops_at_start = spec_read_drops(&peer->channel.spec, 0);
    if (!node->start.clock_ns)
        node->start = (struct usage){clock_now_ns(), host_process_cpu_ns()};
    struct error event;
    TEXT_FORMAT(event.text, "%s %s", peer_label(peer).text,
                peer->handshake->listens ? "has logged in" : "took the login");
    node->findings->watcher->waiting(node->findings->watcher->context, event.text);
    return true;
}

static void take_notes(struct node *node, struct peer *peer, struct error *refusal)
{
    struct fifo notes = channel_take_notes(&peer->channel);
    for (struct message message; !error_is_set(refusal) && fifo_take(&notes, &message);) {
        json_t *note = json_loadb((const char *)message.body, (size_t)(message.end - message.body), 0, NULL);
        const char *subject = json_get_text(note, "note");
        if (peer->stage != PEER_JOINED && text_is(subject, "login"))
            on_login(node, peer, note, refusal);
        else if (peer->stage == PEER_JOINED && text_is(subject, "directory"))
            node->role->directory(node, peer, json_object_get(note, "service"), refusal);
        else if (peer->stage == PEER_JOINED)
            survey_on_note(node, peer, note);
        json_decref(note);
    }
    fifo_free(&notes);
}

/* A link can lose what is sent just after it has matched, so each end probes until the other has heard it. */
static void continue_connecting(struct node *node, struct peer *peer)
{
    struct channel *channel = &peer->channel;
    bool listens = peer->handshake->listens, ready = link_ready(channel->link);
    if (error_is_set(&channel->link->failure))
        channel_fail(channel, "%s", channel->link->failure.text);
    if (ready && peer->stage <= (listens ? PEER_PROVING : PEER_PROVEN))
        channel_probe(channel);
    if (ready && channel->heard && peer->stage == (listens ? PEER_PROVEN : PEER_PROVING)) {
        handshake_confirm(peer);
        peer_advance(peer, listens ? PEER_GREETING : PEER_PROVEN);
    }
    if (peer->stage != PEER_GREETING)
        return;
    if (!listens && channel->packer.samples == 0 && fifo_length(&channel->out) == 0)
        send_login(node, peer);
    channel_pump(channel, clock_now_ns(), false);
    channel_collect(channel);
    for (struct message early; channel_next(channel, &early);)
        continue;
}

static void check_liveness(const struct node *node, const struct peer *peer, struct error *reason)
{
    uint64_t timeout_ns = node->setup->timeout_ns, stuck_ns = peer->channel.stuck_since_ns, now = clock_now_ns();
    struct label timeout = duration_label(timeout_ns),
                 who = peer->handshake->listens ? (struct label){"it"} : peer_label(peer);
    if (peer->channel.has_failed)
        fail(reason, "%s", peer->channel.failure.text);
    else if (!handshake_run_id(peer->handshake) && now >= peer->stage_ns + timeout_ns)
        handshake_fail_unanswered(node, peer->handshake, reason);
    else if (liveness_is_silent(&peer->liveness, now))
        liveness_fail(&peer->liveness, who.text, reason);
    else if (peer->stage != PEER_JOINED && now >= peer->stage_ns + timeout_ns)
        fail(reason,
             "%s answered, but no sample got through within %s\n"
             "  if its host is overloaded, raise --timeout",
             who.text, timeout.text);
    else if (stuck_ns && now >= stuck_ns + timeout_ns)
        fail(reason, "%s has taken no message for %s\n  if it is only slow, raise --timeout", who.text, timeout.text);
    if (error_is_set(reason) && !peer->channel.has_failed && handshake_run_id(peer->handshake))
        blockage_hint(node, peer, reason);
}

void peer_process(struct node *node, struct peer *peer, uint64_t *deadline_ns, struct error *error)
{
    struct error reason = {0};
    if (peer->stage != PEER_CONNECTING && peer->stage != PEER_JOINED) {
        continue_connecting(node, peer);
        uint64_t now = clock_now_ns();
        *deadline_ns = MIN(*deadline_ns, now + MIN(2 * MILLISECOND + (now - peer->stage_ns) / 4, 100 * MILLISECOND));
    }
    if (peer->stage >= PEER_GREETING)
        take_notes(node, peer, &reason);
    check_liveness(node, peer, &reason);
    if (error_is_set(&reason))
        peer_dismiss(node, peer, reason.text, error);
}
