/* Both sides of a call on the control channel. docs/market-wire.md has the order of the messages. */
#pragma once

#include "market/node/node.h"

bool gate_listen(struct node *node, const struct place *place, struct error *error);
bool gate_call(struct node *node, uint32_t connections, struct error *error);

/* Handles what has arrived, and lowers the deadline to the next call. */
void gate_attend(struct node *node, struct gate *gate, uint64_t *deadline_ns, struct error *error);

/* Tells the peer that its samples arrive here. */
void gate_confirm(const struct peer *peer);
void gate_say_goodbye(const struct peer *peer, const char *reason);

/* Explains that nobody has answered the call. */
void gate_fail_unanswered(const struct node *node, const struct gate *gate, struct error *error);
