/* When each message of a paced stream is due. The schedule is fixed at the start, so the sender catches up after a
 * stall, and a receiver that knows the schedule can time a message from when it was due. */
#pragma once

#include "base/rate.h"

/* Rates are at most 10^9. */
struct pacer {
    uint64_t start_ns;
    uint64_t rate_hz; /* as in base/rate.h; 0 for no schedule */
    uint64_t tick_hz; /* each tick's messages are due together at its start; 0 spaces them evenly */
};

/* Messages count from 0. */
uint64_t pacer_due_ns(const struct pacer *pacer, uint64_t index);

/* How many messages are due by now. */
uint64_t pacer_due_count(const struct pacer *pacer, uint64_t now_ns);

/* a * b / c rounded down, where b * c fits 64 bits. It spares the hot path a 128-bit division. */
static inline uint64_t scale_exactly(uint64_t a, uint64_t b, uint64_t c)
{
    return a / c * b + a % c * b / c;
}
