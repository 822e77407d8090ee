/* Chooses the messages of a flow that carry a timestamp. The flow is divided into equal shares, one for each stamp, and
 * a random message of each share gets it, so that the timed message does not always lead a burst or a pack. */
#pragma once

#include "transport/flow.h"

struct stamps {
    uint64_t next; /* the index of the next timed message to stamp; UINT64_MAX if none is planned */
    uint64_t share, random, next_ns;
};

struct stamps stamps_start(const ddsweep_Flow *flow);

/* After stamping message `next`. */
void stamps_advance(struct stamps *stamps, const ddsweep_Flow *flow);

/* For an unpaced flow, which has no schedule to divide: if a stamp is due, chooses one of the next `count` messages. */
void stamps_on_clock_read(struct stamps *stamps, const ddsweep_Flow *flow, uint64_t index, uint64_t count,
                          uint64_t now_ns);
