/* Reads from an RTPS datagram who sent it, and where that participant asks to be answered. */
#pragma once

#include "transport/network_log.h"

/* Fills in the GUID prefix, `announced` and `has_heard_us`; `source` must be set. Of several announced locators it
 * prefers the source address. False if the bytes are not RTPS. They are untrusted. */
bool rtps_read_sender(const uint8_t *datagram, size_t length, struct remote_participant *sender);
