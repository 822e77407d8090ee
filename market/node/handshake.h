/* Both sides of a call on the control channel. docs/market-wire.md has the order of the messages. */
#pragma once

#include "market/node/node.h"

bool handshake_listen(struct node *node, const struct network_config *network, struct error *error);
bool handshake_connect(struct node *node, uint32_t connections, struct error *error);

/* Handles what has arrived, and lowers the deadline to the next call. */
void handshake_attend(struct node *node, struct handshake *handshake, uint64_t *deadline_ns, struct error *error);

/* Tells the peer that its samples arrive here. */
void handshake_confirm(const struct peer *peer);
void handshake_say_goodbye(const struct peer *peer, const char *reason);

/* Explains that nobody has answered the call. */
void handshake_fail_unanswered(const struct node *node, const struct handshake *handshake, struct error *error);
