/* The stages of a connection: the join, probing its link both ways, the login, and its end. */
#pragma once

#include "market/node/node.h"

/* NULL if the node is full. */
struct peer *peer_add(struct node *node, struct handshake *handshake);
void peer_advance(struct peer *peer, int stage);

/* The peer must have its port lease and its endpoint. At a listener, opening fills in the rest of the link's config. */
bool peer_open_link(struct node *node, struct peer *peer, const struct link_config *link, struct error *error);

/* Advances a peer that is still connecting, handles its notes, and removes it if it has failed or fallen silent.
 * Lowers the deadline to when this must be called again. */
void peer_process(struct node *node, struct peer *peer, uint64_t *deadline_ns, struct error *error);

/* These free the peer. They set the error if this node cannot go on without it. An empty reason means success. */
void peer_dismiss(struct node *node, struct peer *peer, const char *reason, struct error *error);
void peer_on_goodbye(struct node *node, struct peer *peer, const char *reason, struct error *error);

/* Closes the link of one that is no longer among the node's peers. */
void peer_free(struct peer *peer);
