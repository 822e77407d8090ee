/* The publisher's TCP connection to one store. It never blocks, and reconnects when the connection is lost. */
#pragma once

#include "persistence/quorum/flight.h"

#include <poll.h>

struct replica_counts {
    struct store_counts store; /* summed, except the memory, which is the most seen */
    uint64_t last_held_ns;     /* when it last acknowledged a timed message */
    uint64_t interruptions;
};

struct replica {
    struct flight *flight;
    union address address;
    uint64_t run_id;
    enum { REPLICA_DOWN, REPLICA_CONNECTING, REPLICA_GREETING, REPLICA_UP } state;
    int socket;
    uint64_t reconnect_ns;
    uint64_t offset; /* of the next byte to send */
    uint64_t held;   /* the store has every message of the flight before this position */
    struct {
        struct record record;
        struct store_counts counts;
    } answer;
    size_t answer_length;
    struct replica_counts counts;
};

/* Starts to connect if it is time to, and returns what to poll for. */
struct pollfd replica_pollfd(struct replica *replica, uint64_t now_ns);

/* When poll has reported an event for this store. */
void replica_on_ready(struct replica *replica);

/* Sends what the socket takes. A store that is then more than `most_behind` bytes behind is disconnected. */
void replica_push(struct replica *replica, size_t most_behind);

void replica_disconnect(struct replica *replica);
