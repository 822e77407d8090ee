/* What a node's links show of the path that their samples took. A link whose other end has closed can show nothing, and
 * a node learns of that only later. So it doubts a link only when that link's own test asks. */
#pragma once

#include "market/node/node.h"

/* Adds what a link shows to the node's proof, but a doubt only if there is nothing else. */
void proof_weigh_unasked(struct node *node, struct peer *peer);

/* The worst that the links of this group's test have shown, or a contradiction on any link. */
struct proof proof_for_group(struct node *node, uint64_t group);

/* The worst so far, of all links. */
struct proof proof_for_node(struct node *node);
