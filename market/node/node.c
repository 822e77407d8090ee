#include "market/node/node.h"

#include "base/os/clock.h"
#include "base/os/host.h"
#include "base/os/wake.h"
#include "base/os/watchdog.h"
#include "market/node/handshake.h"
#include "market/node/intervals.h"
#include "market/node/peers.h"
#include "market/node/survey.h"
#include "market/rows.h"

#include <sys/param.h>
#include <sys/resource.h>

const char *const role_names[] = {"provider", "hub", "consumer", "other end"};

void node_send(struct peer *peer, json_t *note)
{
    char *text = json_dumps(note, JSON_COMPACT);
    json_decref(note);
    if (!text || strlen(text) > LONGEST_MESSAGE - HEADER_BYTES) {
        channel_fail(&peer->channel, "a report is too large to send; time fewer messages");
    } else {
        engine_enter(peer->channel.engine);
        fifo_put(&peer->channel.out, &(struct message){KIND_NOTE},
                 (struct text){(uint8_t *)text, (uint32_t)strlen(text)});
        engine_leave(peer->channel.engine);
    }
    free(text);
}

static bool listen_at(struct node *node, uint16_t port, const char *for_whom, struct error *error)
{
    struct network_config network = node->setup->config->network;
    char where[128], text[192];
    network.port = port;
    if (!handshake_listen(node, &network, error))
        return false;
    network_describe(&network, network.family, where, sizeof where);
    TEXT_FORMAT(text, "waiting for %s on %s", for_whom, where);
    node->findings->watcher->waiting(node->findings->watcher->context, text);
    return true;
}

static void last_goodbye(void *context, const char *reason)
{
    struct node *node = context;
    node_foreach_peer(peer, node) {
        handshake_say_goodbye(peer, reason);
    }
    for (size_t i = 0; i < node->handshake_count; i++)
        handshake_flush(&node->handshakes[i]);
}

bool node_open(struct node *node, const struct role *role, const struct market_setup *setup,
               const struct findings *findings, struct error *error)
{
    node->role = role;
    node->setup = setup;
    node->findings = findings;
    node->id = host_random_id();
    node->departures = json_array();
    node->intervals = json_array();
    watchdog_set_goodbye(last_goodbye, node);
    if (role->kind == ROLE_HUB || !setup->client) {
        /* A connection over DDS takes about ten descriptors, so a hundred of them exceed the usual soft limit. */
        struct rlimit files;
        if (getrlimit(RLIMIT_NOFILE, &files) == 0)
            setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
        if (!listen_at(node, setup->config->network.port, "consumers", error) ||
            (setup->provider_port && !listen_at(node, setup->provider_port, "non-interactive providers", error)))
            return false;
    }
    return !setup->client || handshake_connect(node, role->kind == ROLE_HUB ? 1 : setup->threads, error);
}

bool node_poll(struct node *node, uint64_t deadline_ns, struct error *error)
{
    struct error found = {0};
    wake_wait(MIN(deadline_ns, node->next_poll_ns));
    wake_check(&found);
    if (wake_ended_peer())
        fail(&found, "a process of the test died");
    node->next_poll_ns = clock_now_ns() + MIN(node->setup->timeout_ns / 4, 250 * MILLISECOND);
    for (size_t i = 0; i < node->handshake_count; i++)
        handshake_process(node, &node->handshakes[i], &node->next_poll_ns, &found);
    node_foreach_peer(peer, node) {
        peer_process(node, peer, &node->next_poll_ns, &found);
    }
    survey_process(node);
    uint64_t interval_end_ns = intervals_process(node);
    node->next_poll_ns = MIN(node->next_poll_ns, interval_end_ns);
    if (error_is_set(&found))
        error_set(error, found.exit_code, "%s", found.text);
    return !error_is_set(&found);
}

void node_record_totals(struct node *node, struct error *outcome)
{
    json_t *answers = json_pack("[o]", survey_describe_self(node, NULL));
    json_object_set_new(json_array_get(answers, 0), "overall", intervals_export_overall(node));
    rows_record_totals(node, answers, outcome);
    json_decref(answers);
}

bool node_serve(struct node *node, struct error *error)
{
    uint64_t end_ns = node->setup->run_ns ? clock_now_ns() + node->setup->run_ns : NEVER;
    intervals_start(node);
    while (!node->finished && clock_now_ns() < end_ns && node_poll(node, end_ns, error))
        node->findings->watcher->progress(node->findings->watcher->context, -1, "");
    intervals_stop(node);
    size_t i;
    const json_t *departure;
    json_array_foreach(node->departures, i, departure)
        notes_add(node->findings->warnings, "%.*s", (int)strcspn(json_string_value(departure), "\n"),
                  json_string_value(departure));
    node_record_totals(node, error);
    return !error_is_set(error);
}

void node_close(struct node *node, const struct error *outcome)
{
    struct error ignored = {0};
    const char *reason = error_is_set(outcome) ? outcome->text : node->farewell.text;
    bool anyone_waits = false;
    survey_forget(node, NULL);
    /* All are told before any link is closed, since each of those takes a while. */
    node_foreach_peer(peer, node) {
        handshake_say_goodbye(peer, reason);
        anyone_waits |= handshake_run_id(peer->handshake) != 0;
    }
    watchdog_set_goodbye(NULL, NULL);
    node->dismissed = true;
    node_foreach_peer(peer, node) {
        peer_on_goodbye(node, peer, reason, &ignored);
    }
    while (node->lost_peer_count > 0)
        peer_free(node->lost_peers[--node->lost_peer_count]);
    uint64_t linger_ns = anyone_waits || error_is_set(outcome) ? 300 * MILLISECOND : 0;
    for (size_t i = 0; i < node->handshake_count; i++)
        handshake_close(&node->handshakes[i], linger_ns);
    json_decref(node->drops_at_start);
    json_decref(node->departures);
    json_decref(node->intervals);
}
