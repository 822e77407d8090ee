#include "base/pacer.h"

#include "base/os/clock.h"

static uint64_t scale_up(uint64_t a, uint64_t b, uint64_t c)
{
    return a / c * b + (a % c * b + c - 1) / c;
}

/* A schedule with a fraction is every thousandth message of one that is a thousand times as fast. */
uint64_t pacer_due_ns(const struct pacer *pacer, uint64_t index)
{
    uint64_t rate = rate_messages(pacer->rate_hz);
    index *= rate_seconds(pacer->rate_hz);
    if (!pacer->tick_hz)
        return pacer->start_ns + scale_exactly(index, SECOND, rate);
    return pacer->start_ns + scale_exactly(scale_exactly(index, pacer->tick_hz, rate), SECOND, pacer->tick_hz);
}

uint64_t pacer_due_count(const struct pacer *pacer, uint64_t now_ns)
{
    if (now_ns < pacer->start_ns)
        return 0;
    uint64_t span_ns = now_ns - pacer->start_ns + 1, rate = rate_messages(pacer->rate_hz);
    uint64_t count = pacer->tick_hz ? scale_up(scale_up(span_ns, pacer->tick_hz, SECOND), rate, pacer->tick_hz)
                                    : scale_up(span_ns, rate, SECOND);
    return rate_has_fraction(pacer->rate_hz) ? (count + 999) / 1000 : count;
}
