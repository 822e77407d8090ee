/* What every socket transport needs from the kernel: its port, and buffers of the right size. */
#pragma once

#include "transport/transport.h"

struct socket_buffers {
    int send; /* 0 leaves the kernel's default */
    int receive;
};

struct socket_buffers socket_buffers_for(const struct link_spec *spec);

/* Warns where the kernel will give less than the user asked for, or than a best-effort sample needs. */
void socket_warn_of_limits(const struct link_spec *spec);

/* Gives the last run's process a moment to let go of this end's UDP port. */
bool socket_await_port(const struct link_spec *spec, struct error *error);
