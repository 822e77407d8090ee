/* RouDi's pools of chunks: what a test needs, what a new RouDi should get, and what a running one has. */
#pragma once

#include "transport/transport.h"

enum { MAX_POOLS = 32 };

struct pool {
    uint64_t size, chunks;
};

/* In order of size. iceoryx takes a chunk from the first pool that fits, and never from a later one. */
struct pools {
    struct pool pool[MAX_POOLS];
    size_t count;
};

struct pool_demand {
    uint64_t sample_size, chunk_size, chunks;
};

struct pool_demand pool_demand_of(const ddsweep_Link *plan, size_t overhead);

/* Fails if even the least that will do does not fit in `free_bytes` of /dev/shm. */
bool pools_plan(const struct pool_demand *demand, uint64_t free_bytes, struct pools *pools, struct error *error);

/* All the memory that a RouDi with these pools takes. */
uint64_t pools_bytes(const struct pools *pools);

void pools_to_toml(const struct pools *pools, char *text, size_t capacity);

/* Asks the RouDi that this process is registered with for its free chunks. It answers once a second. */
bool pools_query(struct pools *pools, uint64_t timeout_ns);

bool pools_check(const struct pools *pools, const struct pool_demand *demand, struct notes *warnings,
                 struct error *error);
