#include "publisher/latency/ping_timeout.h"

#include <sys/param.h>

enum { WARY_ECHOES = 1000, MISSES_PER_DOUBLING = 4 };

void ping_timeout_restart(struct ping_timeout *ping_timeout)
{
    *ping_timeout = (struct ping_timeout){.wary_for = ping_timeout->wary_for, .unanswered = ping_timeout->unanswered};
}

void ping_timeout_on_echo(struct ping_timeout *ping_timeout, uint64_t round_trip_ns)
{
    if (ping_timeout->mean_ns == 0)
        ping_timeout->mean_ns = round_trip_ns;
    uint64_t distance_ns = MAX(round_trip_ns, ping_timeout->mean_ns) - MIN(round_trip_ns, ping_timeout->mean_ns);
    ping_timeout->deviation_ns = (3 * ping_timeout->deviation_ns + distance_ns) / 4;
    ping_timeout->mean_ns = (7 * ping_timeout->mean_ns + round_trip_ns) / 8;
    ping_timeout->misses = 0;
    ping_timeout->wary_for -= ping_timeout->wary_for > 0;
}

void ping_timeout_on_miss(struct ping_timeout *ping_timeout)
{
    ping_timeout->unanswered = ping_timeout->wary_for ? ping_timeout->unanswered + 1 : 1;
    ping_timeout->misses++;
    ping_timeout->wary_for = WARY_ECHOES;
}

void patience_on_late_echo(struct ping_timeout *ping_timeout)
{
    ping_timeout->unanswered -= ping_timeout->unanswered > 0;
    if (ping_timeout->unanswered == 0)
        ping_timeout->wary_for = 0;
}

/* A timeout that is too short costs little, since a late echo is still timed. Backing off keeps a stalled echoer from
 * being flooded with pings, which would all come back late and inflate the tail. */
uint64_t ping_timeout_ns(const struct ping_timeout *ping_timeout)
{
    uint64_t usual_ns = 2 * ping_timeout->mean_ns + 4 * ping_timeout->deviation_ns + 100 * MICROSECOND;
    uint64_t longest_ns = MAX(usual_ns, PING_TIMEOUT_LOSSLESS_NS);
    if (!ping_timeout->wary_for || !ping_timeout->mean_ns)
        return longest_ns;
    return MIN(usual_ns << MIN(ping_timeout->misses / MISSES_PER_DOUBLING, 12), longest_ns);
}
