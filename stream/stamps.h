/* Chooses the messages of a flow that carry a timestamp. Each is at a random place in its share of the stream, so that
 * it does not always lead a burst or a pack. */
#pragma once

#include "transport/flow.h"

struct stamps {
    uint64_t next; /* the index of the next timed message to stamp; UINT64_MAX if none is planned */
    uint64_t share, random, next_ns;
};

struct stamps stamps_start(const ddsweep_Flow *flow);

/* After stamping message `next`. */
void stamps_advance(struct stamps *stamps, const ddsweep_Flow *flow);

/* An unpaced flow has no shares. Whenever it looks at the clock, this may choose one of its next `count` messages. */
void stamps_look(struct stamps *stamps, const ddsweep_Flow *flow, uint64_t index, uint64_t count, uint64_t now_ns);
