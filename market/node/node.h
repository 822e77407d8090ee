/* The main thread of a market role: its connections, the notes on them, and its intervals. */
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
    enum preset preset; /* of the node that listens */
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

/* The other end of one connection. The main thread has its channel until it has joined, and then the engine. */
struct peer {
    struct channel channel;
    struct handshake *handshake;
    enum { PEER_CONNECTING, PEER_PROVING, PEER_PROVEN, PEER_GREETING, PEER_JOINED } stage;
    uint64_t id;     /* the caller's */
    uint32_t serial; /* which of the caller's connections it is, from 1 */
    uint16_t slot;
    struct liveness liveness;
    uint64_t stage_ns; /* when it reached its stage */
    struct endpoint endpoint;
    struct port_lease lease;
    struct label host;
    enum role_kind role;
    struct proof proof; /* kept, since a doubt can pass before each test that shares the link has asked */
    uint64_t group, cookie;
    uint64_t groups_behind[MAX_SURVEYS], groups_seen; /* the last whose questions came by it */
    void *state;                                      /* the role's */
};

struct node;

struct role {
    enum role_kind kind;
    /* Gives the channel its engine, and any reader. */
    void (*prepare)(struct node *node, struct peer *peer);
    /* The peer has logged in. Hand it to the engine, or refuse it. */
    bool (*join)(struct node *node, struct peer *peer, struct error *refusal);
    /* Takes a peer that had joined from the engine. */
    void (*leave)(struct node *node, struct peer *peer, const char *reason);
    /* The peer's service, which may be refused. */
    bool (*directory)(struct node *node, struct peer *peer, json_t *service, struct error *refusal);
    /* Acts on a leader's question, and later adds to this process's answer; false until it can. Both are optional. */
    void (*hear)(struct node *node, const json_t *question);
    bool (*answer)(struct node *node, const json_t *question, json_t *answer);
};

struct survey {
    json_t *question, *answers; /* NULL if the place is free */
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
    struct peer *parted[MAX_CONNECTIONS]; /* those that it called and lost, whose links are still open */
    size_t parted_count;
    uint32_t links_made;
    uint64_t next_look_ns;
    struct proof proof;                 /* of its own links, past and present */
    enum path_verdict recorded_verdict; /* in its result, which for a leader covers the other processes too */
    struct compression_stats compression_stats;
    json_t *drops_at_start; /* NULL until it has a link on sockets */
    json_t *departures;     /* the last few who went other than by a plain goodbye */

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

/* It listens if it is a hub or calls nobody. Close it whatever the outcome, before its engines stop. */
bool node_open(struct node *node, const struct role *role, const struct market_setup *setup,
               const struct findings *findings, struct error *error);
void node_close(struct node *node, const struct error *outcome);

/* Sleeps until the deadline or until something happens, and handles it. Fails on a signal, and when the node that this
 * one called has gone. */
bool node_poll(struct node *node, uint64_t deadline_ns, struct error *error);

/* Writes this process's own figures into the result, as a row that is complete unless `outcome` is set. */
void node_record_totals(struct node *node, struct error *outcome);

/* Polls until the run time is over or the node has finished, and then records its totals. */
bool node_serve(struct node *node, struct error *error);

/* Takes the note over. */
void node_send(struct peer *peer, json_t *note);

/* Such as "consumer 3 on host-b". */
struct label peer_label(const struct peer *peer);

#define node_foreach_peer(each, node)                                                                                  \
    for (struct peer * (each), **slot_ = (node)->peers; slot_ < (node)->peers + MAX_PEERS_OF_NODE; slot_++)            \
        if (((each) = *slot_))
