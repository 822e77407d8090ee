/* When each message of a paced stream is due. The schedule is fixed at the start, so a stall is caught up and never
 * forgiven, and a receiver that knows the schedule can time a message from when it was due. */
#pragma once

#include <stdint.h>

struct pacer {
    uint64_t start_ns;
    uint64_t rate_hz; /* 0 for no schedule */
};

/* Messages count from 0. */
uint64_t pacer_due_ns(const struct pacer *pacer, uint64_t index);

/* How many messages are due by now. */
uint64_t pacer_due_count(const struct pacer *pacer, uint64_t now_ns);
