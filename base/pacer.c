#include "base/pacer.h"

#include "base/clock.h"

/* floor(a * b / c), without overflow where b * c fits, and without a 128-bit division on the hot path. */
static uint64_t scale(uint64_t a, uint64_t b, uint64_t c)
{
    return a / c * b + a % c * b / c;
}

uint64_t pacer_due_ns(const struct pacer *pacer, uint64_t index)
{
    return pacer->start_ns + scale(index, SECOND, pacer->rate_hz);
}

uint64_t pacer_due_count(const struct pacer *pacer, uint64_t now_ns)
{
    if (now_ns < pacer->start_ns)
        return 0;
    /* The indexes below (elapsed + 1) * rate / SECOND, rounded up. */
    uint64_t span_ns = now_ns - pacer->start_ns + 1;
    return span_ns / SECOND * pacer->rate_hz + (span_ns % SECOND * pacer->rate_hz + SECOND - 1) / SECOND;
}
