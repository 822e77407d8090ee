/* What the three market roles have in common: their connections, their intervals and the main thread's loop. Main
 * threads talk in notes, which are JSON messages that travel among the market data, such as a login. */
#pragma once

#include "control/client.h"
#include "control/server.h"
#include "market/node/channel.h"
#include "market/node/ports.h"
#include "market/setup.h"
#include "stream/interval.h"

enum { MAX_PEERS_OF_NODE = 128, MAX_SURVEYS = MAX_PEERS_OF_NODE + 8 };

enum role_kind { ROLE_PROVIDER, ROLE_HUB, ROLE_CONSUMER, ROLE_UNKNOWN };
extern const char *const role_names[];

/* A control channel, on which a node either accepts connections or connects to another node. */
struct handshake {
    bool listens;
    struct control_server server; /* if it listens */
    struct control_client client; /* if it does not */
    struct network_config network;
    struct middleware_request request; /* of the node that listens */
    struct port_lease lease;
};

/* That of the node that listens; 0 at a client that has not found it yet. */
static inline uint64_t handshake_run_id(const struct handshake *handshake)
{
    return handshake->listens ? handshake->server.run_id : handshake->client.run_id;
}

struct proof {
    struct evidence worst;
    bool exists;
};

/* The other end of one connection. Its channel belongs to the main thread until it has joined, then to the engine. */
struct peer {
    struct channel channel;
    struct handshake *handshake;
    enum { PEER_CONNECTING, PEER_PROVING, PEER_PROVEN, PEER_GREETING, PEER_JOINED } stage;
    uint64_t id;     /* the client's */
    uint32_t serial; /* which of the client's connections it is, from 1 */
    uint16_t slot;
    struct liveness liveness;
    uint64_t stage_ns; /* when it reached its stage */
    struct endpoint endpoint;
    struct port_lease lease;
    struct label host;
    enum role_kind role;
    struct proof proof; /* the worst so far, since several tests may share the link and ask at different times */
    uint64_t group, cookie;
    uint64_t groups_behind[MAX_SURVEYS], groups_seen; /* the latest groups whose questions came through this peer */
    void *state;                                      /* the role's */
};

struct node;

struct role {
    enum role_kind kind;
    /* Gives the channel its engine, and any reader. */
    void (*prepare)(struct node *node, struct peer *peer);
    /* The peer has logged in. Hand it to the engine, or refuse it. */
    bool (*join)(struct node *node, struct peer *peer, struct error *refusal);
    /* The peer had joined and is leaving. Take it back from the engine. */
    void (*leave)(struct node *node, struct peer *peer, const char *reason);
    /* The peer has described its service. Accept or refuse that. */
    bool (*directory)(struct node *node, struct peer *peer, json_t *service, struct error *refusal);
    /* For a survey: `hear` acts on the question, and `answer` adds to this process's answer, or returns false if it
     * cannot yet. Both are optional. */
    void (*hear)(struct node *node, const json_t *question);
    bool (*answer)(struct node *node, const json_t *question, json_t *answer);
};

struct survey {
    json_t *question, *answers; /* NULL if the slot is free */
    struct peer *asker;         /* NULL for this node */
    bool awaited[MAX_PEERS_OF_NODE], answered_here;
};

struct usage {
    uint64_t clock_ns, cpu_ns;
};

/* A role's state starts with this, zeroed. */
struct node {
    const struct role *role;
    const struct market_setup *setup;
    const struct findings *findings;
    uint64_t id;
    struct handshake handshakes[3];
    size_t handshake_count;
    struct peer *peers[MAX_PEERS_OF_NODE];
    struct peer *lost_peers[MAX_CONNECTIONS]; /* servers that have gone, whose links are still open */
    size_t lost_peer_count;
    uint32_t links_made;
    uint64_t next_poll_ns;
    struct proof proof;                 /* of its own links, past and present */
    enum path_verdict recorded_verdict; /* in its result, which for a leader covers the other processes too */
    struct compression_stats compression_stats;
    json_t *drops_at_start; /* NULL until it has a link on sockets */
    json_t *departures;     /* the last few peers that left with an error */

    struct survey surveys[MAX_SURVEYS];
    uint64_t seen_questions[MAX_SURVEYS], questions_seen;
    const json_t *own_question;
    json_t *own_answers;
    struct peer *dismisser;
    bool dismissed, finished; /* once dismissed, it is no error that others go */
    struct error farewell;    /* why it has finished, if its peers will want to know */

    struct meter *meters[MAX_CONNECTIONS];
    size_t meter_count;
    struct usage start; /* at its first login */
    struct interval_meter interval_meter;
    uint64_t next_interval_ns; /* 0 while no intervals are reported */
    uint64_t most_resident;
    json_t *intervals;
};

/* It listens if it is a hub or connects to no other node. Close it whatever the outcome, before its engines stop. */
bool node_open(struct node *node, const struct role *role, const struct market_setup *setup,
               const struct findings *findings, struct error *error);
void node_close(struct node *node, const struct error *outcome);

/* Sleeps until the deadline or until something happens, and handles it. Fails on a signal, and when the node that this
 * one connected to has gone. */
bool node_poll(struct node *node, uint64_t deadline_ns, struct error *error);

/* Writes this process's own figures into the result, as a row that is complete unless `outcome` is set. */
void node_record_totals(struct node *node, struct error *outcome);

/* Polls until the run time is over or the node has finished, and then records its totals. */
bool node_serve(struct node *node, struct error *error);

/* Queues a note to the peer, and frees it. */
void node_send(struct peer *peer, json_t *note);

/* Such as "consumer 3 on host-b". */
struct label peer_label(const struct peer *peer);

#define node_foreach_peer(each, node)                                                                                  \
    for (struct peer * (each), **slot_ = (node)->peers; slot_ < (node)->peers + MAX_PEERS_OF_NODE; slot_++)            \
        if (((each) = *slot_))
