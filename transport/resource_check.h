/* Checks that the system has the descriptors, threads and memory for the control channel or a link, before it opens. */
#pragma once

#include "transport/transport.h"

bool resource_check_control(struct error *error);
bool resource_check_link(const struct transport *transport, const struct link_spec *spec, struct error *error);
