#include "base/pacer.h"

#include "base/os/clock.h"

static uint64_t scale_up(uint64_t a, uint64_t b, uint64_t c)
{
    return a / c * b + (a % c * b + c - 1) / c;
}

uint64_t pacer_due_ns(const struct pacer *pacer, uint64_t index)
{
    if (!pacer->tick_hz)
        return pacer->start_ns + scale_exactly(index, SECOND, pacer->rate_hz);
    return pacer->start_ns +
           scale_exactly(scale_exactly(index, pacer->tick_hz, pacer->rate_hz), SECOND, pacer->tick_hz);
}

uint64_t pacer_due_count(const struct pacer *pacer, uint64_t now_ns)
{
    if (now_ns < pacer->start_ns)
        return 0;
    uint64_t span_ns = now_ns - pacer->start_ns + 1;
    if (!pacer->tick_hz)
        return scale_up(span_ns, pacer->rate_hz, SECOND);
    return scale_up(scale_up(span_ns, pacer->tick_hz, SECOND), pacer->rate_hz, pacer->tick_hz);
}
