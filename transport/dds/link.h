/* The transports that Cyclone DDS carries. */
#pragma once

#include "transport/transport.h"

extern const struct transport udp_transport, udp6_transport, multicast_transport, shmem_transport;
