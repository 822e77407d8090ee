/* Both sides of setting up a market connection on the control channel. docs/market-wire.md has the messages. */
#pragma once

#include "market/node/node.h"

bool handshake_listen(struct node *node, const struct network_config *network, struct error *error);
bool handshake_connect(struct node *node, uint32_t connections, struct error *error);

/* Handles what has arrived, and lowers the deadline to when discovery must next be repeated. */
void handshake_process(struct node *node, struct handshake *handshake, uint64_t *deadline_ns, struct error *error);

/* Tells the peer that its samples arrive here. */
void handshake_confirm(const struct peer *peer);
void handshake_say_goodbye(const struct peer *peer, const char *reason);

/* Each takes a handshake that failed to open too, and waits as control_flush or control_close does. */
void handshake_flush(const struct handshake *handshake);
void handshake_close(struct handshake *handshake, uint64_t linger_ns);

/* Explains that no node was found to connect to. */
void handshake_fail_unanswered(const struct node *node, const struct handshake *handshake, struct error *error);
