#include "control/liveness.h"

#include "base/number.h"
#include "base/os/clock.h"

#include <sys/param.h>

struct liveness liveness_start(uint64_t timeout_ns, uint64_t now_ns)
{
    return (struct liveness){.timeout_ns = timeout_ns, .heard_ns = now_ns};
}

void liveness_renew(struct liveness *liveness, uint64_t now_ns)
{
    liveness->heard_ns = now_ns;
}

uint64_t liveness_deadline_ns(const struct liveness *liveness)
{
    return liveness->heard_ns + liveness->timeout_ns;
}

bool liveness_is_silent(const struct liveness *liveness, uint64_t now_ns)
{
    return now_ns >= liveness_deadline_ns(liveness);
}

bool liveness_fail(const struct liveness *liveness, const char *who, struct error *error)
{
    return fail(error,
                "%s has been silent for %s: it died, or the network to it is down\n"
                "  check it and start the test again; if it was only held up, raise --timeout",
                who, duration_label(liveness->timeout_ns).text);
}

uint64_t liveness_keep_alive_interval_ns(uint64_t peer_timeout_ns)
{
    return MAX(peer_timeout_ns / 4, 10 * MILLISECOND);
}
