/* When to send a fence again: soon at first, since most come back at once, and then less and less often. */
#pragma once

#include "base/os/clock.h"

#include <stdbool.h>
#include <sys/param.h>

/* Zeroed, the first is due at once. */
struct fence_timer {
    uint64_t next_ns, pause_ns;
};

/* If one is due, it also sets the time of the next. */
static inline bool fence_timer_fires(struct fence_timer *timer, uint64_t now_ns)
{
    if (now_ns < timer->next_ns)
        return false;
    timer->pause_ns = timer->pause_ns ? MIN(timer->pause_ns * 3 / 2, 50 * MILLISECOND) : MILLISECOND;
    timer->next_ns = now_ns + timer->pause_ns;
    return true;
}
