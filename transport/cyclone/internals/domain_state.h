/* The two writes into Cyclone 0.10's private state of a domain, without which its TCP can abort or deadlock. Each first
 * checks, by values that it knows, that the library lays the structure out as the headers do. */
#pragma once

#include "base/error.h"

#include <dds/dds.h>

/* Stops a failed TLS handshake from aborting the process. False if `state` is not that of this domain. */
bool domain_state_survive_handshakes(void *state, uint32_t domain_id);

/* Keeps a connection that closes from deadlocking with an announcement. Call it once the participant is made, with the
 * TCP port that it listens on, and before tcp_opened. */
bool domain_state_avoid_deadlock(dds_entity_t participant, uint16_t port, struct error *error);
