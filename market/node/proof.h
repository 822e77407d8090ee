/* Collects the evidence of which path the samples of a node's links took. A link whose other end has closed has no
 * evidence, and the node learns of the close only later. So "unverified" counts only when the link's own test asks. */
#pragma once

#include "market/node/node.h"

/* Adds a link's evidence to the node's when no test has asked. "Unverified" is ignored if the node has any evidence. */
void proof_add_link(struct node *node, struct peer *peer);

/* The worst evidence of the links that this group's test uses, unless any link of the node was contradicted. */
struct proof proof_for_group(struct node *node, uint64_t group);

/* The worst so far, of all links. */
struct proof proof_for_node(struct node *node);
