/* The publisher's connection to one store. It never waits, and calls again when the connection is lost. */
#pragma once

#include "persistence/quorum/flight.h"

#include <poll.h>

struct replica_counts {
    struct store_counts store; /* summed, but for the memory, which is the most seen */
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

/* Calls the store if it is time to, and says what to wait for. */
struct pollfd replica_pollfd(struct replica *replica, uint64_t now_ns);

/* After that wait has ended for this store. */
void replica_on_ready(struct replica *replica);

/* Sends what the socket takes. A store that is then more than `most_behind` bytes behind is cut off. */
void replica_push(struct replica *replica, size_t most_behind);

void replica_disconnect(struct replica *replica);
