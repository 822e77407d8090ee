#include "market/node/ports.h"

#include "base/os/net.h"

#include <errno.h>
#include <unistd.h>

bool port_lease_take(struct port_lease *lease, int family, struct error *error)
{
    /* Ports are handed out in rotation, so that a new connection does not receive datagrams meant for the last one. */
    static unsigned next_pair;
    enum { PAIRS = (LAST_MARKET_PORT + 1 - FIRST_MARKET_PORT) / 2 };
    for (unsigned tried = 0; tried < PAIRS; tried++) {
        uint16_t port = (uint16_t)(FIRST_MARKET_PORT + 2 * (next_pair++ % PAIRS));
        int holder = net_reserve("port", port);
        if (holder < 0 && errno != EADDRINUSE)
            return fail(error, "cannot open a socket: %s\n  raise `ulimit -n`", strerror(errno));
        if (holder >= 0 && udp_port_is_free(family, port) && udp_port_is_free(family, port + 1)) {
            *lease = (struct port_lease){port, holder};
            return true;
        }
        if (holder >= 0)
            close(holder);
    }
    return fail(error, "ports %d to %d are all in use on this host\n  run fewer connections here", FIRST_MARKET_PORT,
                LAST_MARKET_PORT);
}

void port_lease_end(struct port_lease *lease)
{
    if (lease->port)
        close(lease->holder);
    lease->port = 0;
}
