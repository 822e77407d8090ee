#include "stream/stamps.h"

#include "base/os/clock.h"
#include "base/random.h"

static bool stamps_all(const ddsweep_Flow *flow)
{
    return flow->stamp_rate == STAMP_ALL || (flow->rate && flow->stamp_rate >= rate_rounded_up(flow->rate));
}

static void choose_in_share(struct stamps *stamps, const ddsweep_Flow *flow)
{
    uint64_t first = scale_exactly(stamps->share, rate_rounded_up(flow->rate), flow->stamp_rate);
    uint64_t end = scale_exactly(++stamps->share, rate_rounded_up(flow->rate), flow->stamp_rate);
    stamps->next = first + random_next(&stamps->random) % (end - first);
}

struct stamps stamps_start(const ddsweep_Flow *flow)
{
    struct stamps stamps = {.next = UINT64_MAX, .random = flow->start_ns};
    if (stamps_all(flow))
        stamps.next = 0;
    else if (flow->rate && flow->stamp_rate)
        choose_in_share(&stamps, flow);
    return stamps;
}

void stamps_advance(struct stamps *stamps, const ddsweep_Flow *flow)
{
    if (stamps_all(flow))
        stamps->next++;
    else if (flow->rate)
        choose_in_share(stamps, flow);
    else
        stamps->next = UINT64_MAX;
}

void stamps_on_clock_read(struct stamps *stamps, const ddsweep_Flow *flow, uint64_t index, uint64_t count,
                          uint64_t now_ns)
{
    if (flow->rate || !flow->stamp_rate || stamps->next != UINT64_MAX || now_ns < stamps->next_ns)
        return;
    stamps->next = index + random_next(&stamps->random) % count;
    stamps->next_ns = now_ns + SECOND / flow->stamp_rate;
}
