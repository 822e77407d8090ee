/* A rate of messages a second in one integer, in options, flows and control messages alike. A whole rate is itself. One
 * with a fraction, such as 29.97, is its thousandths with a mark. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define RATE_IN_THOUSANDTHS (UINT64_C(1) << 62)
#define RATE_MOST_THOUSANDTHS UINT64_C(1000000000)

static inline bool rate_has_fraction(uint64_t rate)
{
    return rate >> 62 == 1;
}

/* A rate is so many messages in so many seconds. */
static inline uint64_t rate_messages(uint64_t rate)
{
    return rate_has_fraction(rate) ? rate - RATE_IN_THOUSANDTHS : rate;
}

static inline uint64_t rate_seconds(uint64_t rate)
{
    return rate_has_fraction(rate) ? 1000 : 1;
}

static inline double rate_in_hertz(uint64_t rate)
{
    return (double)rate_messages(rate) / (double)rate_seconds(rate);
}

static inline uint64_t rate_rounded_up(uint64_t rate)
{
    return rate_has_fraction(rate) ? (rate_messages(rate) + 999) / 1000 : rate;
}

/* The whole periods that fit in a time. */
static inline uint64_t rate_count_in(uint64_t rate, uint64_t duration_ns)
{
    return (uint64_t)((__uint128_t)duration_ns * rate_messages(rate) / rate_seconds(rate) / 1000000000);
}

/* Of a rate that is not 0. */
static inline uint64_t rate_period_ns(uint64_t rate)
{
    return rate_seconds(rate) * 1000000000 / rate_messages(rate);
}
