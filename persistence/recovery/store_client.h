/* A subscriber's connection to one store. Every wait is bounded, and a failure leaves it unconnected. */
#pragma once

#include "persistence/store_wire.h"

/* Starts with a socket of -1. */
struct store_client {
    union address address;
    int socket;
    uint64_t reconnect_ns;
    struct record cursor; /* the last that the store has of this subscriber */
};

/* Whether it is connected. If not, it tries to be, unless it has just failed. */
bool store_client_connect(struct store_client *client, uint64_t run_id, uint32_t cookie);
void store_client_disconnect(struct store_client *client);

void store_client_acknowledge(struct store_client *client, uint64_t position, uint64_t lost);

/* Gets the first records that end after the position, into persist_chunk_bytes. Returns their length, which is 0 if
 * the store has none yet or has failed. */
size_t store_client_fetch(struct store_client *client, const ddsweep_Persist *persist, uint64_t position,
                          uint8_t *records);
