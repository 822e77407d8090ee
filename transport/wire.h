/* Converts the types of the transport interface to and from their forms in control messages. */
#pragma once

#include "idl/control.h"
#include "transport/link_config.h"

ddsweep_Endpoint endpoint_to_wire(struct endpoint endpoint);
struct endpoint endpoint_from_wire(ddsweep_Endpoint endpoint);

ddsweep_Evidence evidence_to_wire(struct evidence evidence);
struct evidence evidence_from_wire(ddsweep_Evidence evidence);

ddsweep_Link link_config_to_wire(const struct link_config *from);
struct link_config link_config_from_wire(const ddsweep_Link *from);
