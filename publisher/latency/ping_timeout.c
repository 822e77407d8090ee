#include "publisher/latency/ping_timeout.h"

#include <sys/param.h>

enum { LOSSY_ECHOES = 1000, MISSES_PER_DOUBLING = 4 };

void ping_timeout_restart(struct ping_timeout *timeout)
{
    *timeout = (struct ping_timeout){.lossy_for = timeout->lossy_for, .unanswered = timeout->unanswered};
}

void ping_timeout_on_echo(struct ping_timeout *timeout, uint64_t round_trip_ns)
{
    if (timeout->mean_ns == 0)
        timeout->mean_ns = round_trip_ns;
    uint64_t distance_ns = MAX(round_trip_ns, timeout->mean_ns) - MIN(round_trip_ns, timeout->mean_ns);
    timeout->deviation_ns = (3 * timeout->deviation_ns + distance_ns) / 4;
    timeout->mean_ns = (7 * timeout->mean_ns + round_trip_ns) / 8;
    timeout->misses = 0;
    timeout->lossy_for -= timeout->lossy_for > 0;
}

void ping_timeout_on_miss(struct ping_timeout *timeout)
{
    timeout->unanswered = timeout->lossy_for ? timeout->unanswered + 1 : 1;
    timeout->misses++;
    timeout->lossy_for = LOSSY_ECHOES;
}

void ping_timeout_on_late_echo(struct ping_timeout *timeout)
{
    timeout->unanswered -= timeout->unanswered > 0;
    if (timeout->unanswered == 0)
        timeout->lossy_for = 0;
}

/* A timeout that is too short costs little, since a late echo is still timed. Backing off keeps a stalled echoer from
 * being flooded with pings, which would all come back late and inflate the tail. */
uint64_t ping_timeout_ns(const struct ping_timeout *timeout)
{
    uint64_t usual_ns = 2 * timeout->mean_ns + 4 * timeout->deviation_ns + 100 * MICROSECOND;
    uint64_t longest_ns = MAX(usual_ns, PING_TIMEOUT_LOSSLESS_NS);
    if (!timeout->lossy_for || !timeout->mean_ns)
        return longest_ns;
    return MIN(usual_ns << MIN(timeout->misses / MISSES_PER_DOUBLING, 12), longest_ns);
}
