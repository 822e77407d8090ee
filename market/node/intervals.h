/* A node's own figures, over all its threads: interval by interval, and overall. */
#pragma once

#include "market/node/node.h"

void intervals_start(struct node *node);

/* Closes an interval if it is time to, and returns when the next ends. */
uint64_t intervals_attend(struct node *node);

/* Closes the last, unless it would be a sliver. */
void intervals_stop(struct node *node);

json_t *intervals_export_overall(struct node *node);

/* Now; the node keeps the most. */
uint64_t intervals_resident_bytes(struct node *node);
