/* Every transport. Roles reach them through transport_find. */
#pragma once

#include "transport/transport.h"

extern const struct transport udp_transport, udp6_transport, multicast_transport, shmem_transport;
extern const struct transport tcp_transport, tls_transport;
extern const struct transport iceoryx_transport, ring_transport, raw_udp_transport, raw_tcp_transport, null_transport;
extern const struct transport websocket_transport, websocket_tls_transport;
