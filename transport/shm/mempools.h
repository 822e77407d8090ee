/* RouDi's pools of chunks: what a test needs, what a new RouDi should get, and what a running one has. */
#pragma once

#include "transport/transport.h"

enum { MAX_MEMPOOLS = 32 };

struct mempool {
    uint64_t size, chunks;
};

/* In order of size. iceoryx takes a chunk from the first pool that fits, and never from a later one. */
struct mempools {
    struct mempool mempool[MAX_MEMPOOLS];
    size_t count;
};

struct mempool_demand {
    uint64_t sample_size, chunk_size, chunks;
};

struct mempool_demand mempool_demand_of(const struct link_config *config, size_t overhead);

/* Sizes the mempools of a new RouDi. Fails if even the minimum does not fit in `free_bytes` of /dev/shm. */
bool mempools_choose(const struct mempool_demand *demand, uint64_t free_bytes, struct mempools *mempools,
                     struct error *error);

/* All the memory that a RouDi with these pools takes. */
uint64_t mempools_bytes(const struct mempools *mempools);

void mempools_to_toml(const struct mempools *mempools, char *text, size_t capacity);

/* Asks the RouDi that this process is registered with for its free chunks. It answers once a second. */
bool mempools_query(struct mempools *mempools, uint64_t timeout_ns);

bool mempools_check(const struct mempools *mempools, const struct mempool_demand *demand, struct notes *warnings,
                    struct error *error);
