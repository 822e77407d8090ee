/* The publisher's connection to one store. It never waits, and calls again when the connection is lost. */
#pragma once

#include "persistence/quorum/flight.h"

#include <poll.h>

struct feeder_counts {
    struct store_counts store; /* summed, but for the memory, which is the most seen */
    uint64_t last_held_ns;     /* when it last acknowledged a timed message */
    uint64_t interruptions;
};

struct feeder {
    struct flight *flight;
    union address address;
    uint64_t run_id;
    enum { FEEDER_DOWN, FEEDER_DIALLING, FEEDER_GREETING, FEEDER_UP } state;
    int socket;
    uint64_t redial_ns;
    uint64_t offset; /* of the next byte to send */
    uint64_t held;   /* the store has every message of the flight before this position */
    struct {
        struct record record;
        struct store_counts counts;
    } answer;
    size_t answer_length;
    struct feeder_counts counts;
};

/* Calls the store if it is time to, and says what to wait for. */
struct pollfd feeder_watch(struct feeder *feeder, uint64_t now_ns);

/* After that wait has ended for this store. */
void feeder_hear(struct feeder *feeder);

/* Sends what the socket takes. A store that is then more than `most_behind` bytes behind is cut off. */
void feeder_push(struct feeder *feeder, size_t most_behind);

void feeder_hang_up(struct feeder *feeder);
