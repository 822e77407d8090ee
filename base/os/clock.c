#include "base/os/clock.h"

#include <math.h>
#include <sys/param.h>

void clock_sleep_ns(uint64_t duration_ns)
{
    struct timespec duration = clock_timespec(duration_ns);
    nanosleep(&duration, NULL);
}

uint64_t clock_resolution_ns(void)
{
    struct timespec stated = {0};
    clock_getres(CLOCK_MONOTONIC, &stated);
    uint64_t smallest_step_ns = NEVER, repeats = 0, before = clock_now_ns();
    for (unsigned steps = 0; steps < 8;) {
        uint64_t now = clock_now_ns();
        if (now == before) {
            repeats++;
            continue;
        }
        smallest_step_ns = MIN(smallest_step_ns, now - before);
        before = now;
        steps++;
    }
    /* If every reading differs, the steps show the cost of reading and say nothing about the tick. */
    return MAX((uint64_t)stated.tv_sec * SECOND + (uint64_t)stated.tv_nsec, repeats ? smallest_step_ns : 1);
}

double clock_cost_ns(void)
{
    enum { BATCHES = 10, READINGS = 1000 };
    double best_ns = INFINITY;
    for (int batch = 0; batch < BATCHES; batch++) {
        uint64_t start = clock_now_ns(), end = start;
        for (int i = 0; i < READINGS; i++)
            end = clock_now_ns();
        best_ns = fmin(best_ns, (double)(end - start) / READINGS);
    }
    return best_ns;
}
