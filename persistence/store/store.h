/* The store role: find a publisher, and keep a copy of its stream. */
#pragma once

#include "transport/network_config.h"

struct store_setup {
    struct network_config network;
    uint32_t number;    /* from 1 */
    const char *parent; /* of its folder; NULL for a temporary one */
    uint64_t timeout_ns;
};

/* `messages` gets the number of timed messages that it received, after a failure too. */
bool store_run(const struct store_setup *setup, uint64_t *messages, struct error *error);
