/* Ports for market connections, which come and go and so cannot have ports that are derived from a cookie. */
#pragma once

#include "base/error.h"

#include <stdint.h>

/* Below every DDS domain's ports, and outside those that the kernel hands out. */
enum { FIRST_MARKET_PORT = 6100, LAST_MARKET_PORT = 7399 };

/* This port and the next, which no other ddsweep on the host takes while the lease lasts. Zeroed, it is none. */
struct port_lease {
    uint16_t port;
    int holder;
};

bool port_lease_take(struct port_lease *lease, int family, struct error *error);
void port_lease_end(struct port_lease *lease);
