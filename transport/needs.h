/* What the control channel and each kind of link take from the system, checked before they are opened. */
#pragma once

#include "transport/transport.h"

bool needs_check_control(struct error *error);
bool needs_check_link(const struct transport *transport, const struct link_spec *spec, struct error *error);
