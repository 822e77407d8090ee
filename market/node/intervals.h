/* Sums a node's counts over its threads, for each interval of stream/interval.h and for the whole run. */
#pragma once

#include "market/node/node.h"

void intervals_start(struct node *node);

/* Closes an interval if it is time to, and returns when the next ends. */
uint64_t intervals_process(struct node *node);

/* Closes the last interval, unless there are others and it is under a fiftieth of their length. */
void intervals_stop(struct node *node);

json_t *intervals_export_overall(struct node *node);

/* Reads the resident memory, and updates the most that the node has seen. */
uint64_t intervals_resident_bytes(struct node *node);
