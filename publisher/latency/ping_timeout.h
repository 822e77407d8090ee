/* How long a best-effort ping is waited for before the next one is sent. */
#pragma once

#include "base/os/clock.h"

/* The wait on a path that loses nothing. It is long because each check wakes a thread beside the measurement. */
#define PING_TIMEOUT_LOSSLESS_NS (250 * MILLISECOND)

/* Starts zeroed. */
struct ping_timeout {
    uint64_t mean_ns, deviation_ns; /* of recent round trips; 0 until there is one */
    uint32_t misses;                /* in a row */
    uint32_t lossy_for;             /* echoes until the path counts as lossless again; 0 while it does */
    uint64_t unanswered;            /* pings that have timed out since then, whose echoes have not come */
};

/* For a new size: forgets the round trips, and remembers whether the path loses samples. */
void ping_timeout_restart(struct ping_timeout *timeout);

void ping_timeout_on_echo(struct ping_timeout *timeout, uint64_t round_trip_ns);
void ping_timeout_on_miss(struct ping_timeout *timeout);

/* The echo of a timed-out ping has come. If all such have, the path was only slow, and counts as lossless again. */
void ping_timeout_on_late_echo(struct ping_timeout *timeout);

uint64_t ping_timeout_ns(const struct ping_timeout *timeout);
