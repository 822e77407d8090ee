/* Says why a peer's messages may not be getting through. */
#pragma once

#include "market/node/node.h"

/* Adds to an error that is about this peer. */
void blockage_hint(const struct node *node, const struct peer *peer, struct error *error);

/* The same for the first peer that the node has connected to, if there is one. */
void blockage_hint_upstream(const struct node *node, struct error *error);
