/* Copies a stream to each topic's stores, and finds when a majority holds each message. The sending thread writes to
 * the stores itself; another thread reads their acknowledgements. */
#pragma once

#include "persistence/quorum/replica.h"
#include "stream/replicator.h"

struct quorum;

/* Of the step so far. Counts are of timed messages. */
struct quorum_reading {
    uint64_t stable, last_stable_ns;
    uint64_t out_of_flight;          /* messages that had to wait for room in the flight */
    bool all_stable, all_held;       /* by a majority; by every store that is connected */
    uint64_t stalled_ns[MAX_STORES]; /* by topic: for how long messages have been in flight and none became stable */
    bool up[MAX_STORES], keeps_up[MAX_STORES]; /* by store: connected; and holding more than is stable, or all */
    struct replica_counts stores[MAX_STORES];
};

/* The memory that one topic's flight takes. */
size_t quorum_ring_bytes(uint64_t flight_size, uint32_t message_size, uint32_t pack);

struct quorum *quorum_open(const ddsweep_Persist *persist, uint64_t run_id, uint64_t flight_size, uint32_t pack,
                           struct error *error);
void quorum_close(struct quorum *quorum);

/* Gives the address of a store, counted from 0, to connect to. */
void quorum_locate(struct quorum *quorum, uint32_t store, const union address *address);

/* Once all that went before is stable, and before the sender starts. */
void quorum_start_step(struct quorum *quorum, const ddsweep_Step *step);

struct quorum_reading quorum_read(struct quorum *quorum);

/* After the sender has stopped: copies the times, and returns the deepest flight of any topic. */
uint64_t quorum_read_times(struct quorum *quorum, struct stable_times *times);

/* For the source whose messages the stores are to keep. */
struct replicator *quorum_replicator(struct quorum *quorum);
