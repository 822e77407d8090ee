/* The one clock that every duration comes from. */
#pragma once

#include <stdint.h>
#include <time.h>

#define MICROSECOND UINT64_C(1000)
#define MILLISECOND UINT64_C(1000000)
#define SECOND UINT64_C(1000000000)
#define NEVER UINT64_MAX

static inline uint64_t clock_now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * SECOND + (uint64_t)now.tv_nsec;
}

static inline struct timespec clock_timespec(uint64_t ns)
{
    return (struct timespec){.tv_sec = (time_t)(ns / SECOND), .tv_nsec = (long)(ns % SECOND)};
}

/* A signal may cut it short. */
void clock_sleep_ns(uint64_t duration_ns);

/* The tick of the clock: what the kernel states, or more if equal readings show that it is coarser. */
uint64_t clock_resolution_ns(void);

/* What one reading costs, as the best mean of several batches. */
double clock_cost_ns(void);
