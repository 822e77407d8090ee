/* A connection's life: the call, the proof of its link, the login, and its end. */
#pragma once

#include "market/node/node.h"

/* NULL if the node is full. */
struct peer *peer_add(struct node *node, struct handshake *handshake);
void peer_advance(struct peer *peer, int stage);

/* The peer has its lease and its endpoint. The listener's link is completed as it opens. */
bool peer_open_link(struct node *node, struct peer *peer, const struct link_config *link, struct error *error);

/* Takes it a step on if it is still connecting, handles its notes, and ends it if it has failed or fallen silent.
 * Lowers the deadline to when it must be looked at again. */
void peer_attend(struct node *node, struct peer *peer, uint64_t *deadline_ns, struct error *error);

/* These free the peer. They set the error if this node cannot go on without it. An empty reason is a plain goodbye. */
void peer_dismiss(struct node *node, struct peer *peer, const char *reason, struct error *error);
void peer_on_goodbye(struct node *node, struct peer *peer, const char *reason, struct error *error);

/* Closes the link of one that is no longer among the node's peers. */
void peer_free(struct peer *peer);
