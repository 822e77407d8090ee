#include "publisher/latency/ping_timeout.h"

#include <sys/param.h>

enum { WARY_ECHOES = 1000, MISSES_PER_DOUBLING = 4 };

void patience_restart(struct patience *patience)
{
    *patience = (struct patience){.wary_for = patience->wary_for, .unanswered = patience->unanswered};
}

void patience_on_echo(struct patience *patience, uint64_t round_trip_ns)
{
    if (patience->mean_ns == 0)
        patience->mean_ns = round_trip_ns;
    uint64_t distance_ns = MAX(round_trip_ns, patience->mean_ns) - MIN(round_trip_ns, patience->mean_ns);
    patience->deviation_ns = (3 * patience->deviation_ns + distance_ns) / 4;
    patience->mean_ns = (7 * patience->mean_ns + round_trip_ns) / 8;
    patience->misses = 0;
    patience->wary_for -= patience->wary_for > 0;
}

void patience_on_miss(struct patience *patience)
{
    patience->unanswered = patience->wary_for ? patience->unanswered + 1 : 1;
    patience->misses++;
    patience->wary_for = WARY_ECHOES;
}

void patience_on_late_echo(struct patience *patience)
{
    patience->unanswered -= patience->unanswered > 0;
    if (patience->unanswered == 0)
        patience->wary_for = 0;
}

/* Giving up too soon costs little, since a late echo is still timed. Backing off keeps a stalled echoer from being
 * buried in pings, which would all come back late and weigh on the tail. */
uint64_t patience_ns(const struct patience *patience)
{
    uint64_t usual_ns = 2 * patience->mean_ns + 4 * patience->deviation_ns + 100 * MICROSECOND;
    uint64_t longest_ns = MAX(usual_ns, PATIENCE_CALM_NS);
    if (!patience->wary_for || !patience->mean_ns)
        return longest_ns;
    return MIN(usual_ns << MIN(patience->misses / MISSES_PER_DOUBLING, 12), longest_ns);
}
