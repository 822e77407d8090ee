/* A lock-free ring in shared memory, for one writer and several readers, written and read in place.
 *
 * Each slot starts with the number of the message that it holds, and a reader polls that. A small message thus
 * crosses between cores as one cache line; polling a head index would cost a second transfer before it. */
#pragma once

#include "base/memory.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

struct ring_slot {
    atomic_uint_fast64_t number; /* counts from 1, so that a zeroed slot is empty */
    uint64_t size;
    uint8_t message[];
};

struct ring_reader {
    _Alignas(CACHE_LINE) atomic_uint_fast64_t consumed;
    _Alignas(CACHE_LINE) atomic_uint asleep; /* a futex */
    /* The reader's thread holds this robust lock, so the kernel tells the writer if it dies. */
    _Alignas(CACHE_LINE) pthread_mutex_t liveness;
    atomic_bool attached, detached;
};

struct ring_shared {
    atomic_bool has_sleepers;
    struct ring_reader readers[];
};

struct ring_shape {
    size_t readers, slots, max_size; /* slots is a power of two */
};

/* One thread's handle, for writing or for reading. */
struct ring {
    struct ring_shared *shared;
    uint8_t *slots;
    struct ring_shape shape;
    size_t stride;
    uint64_t position;          /* messages written or read */
    uint64_t limit;             /* the writer's: how far it may go without looking at the readers again */
    struct ring_reader *reader; /* the reader's */
};

size_t ring_bytes(struct ring_shape shape);
struct ring ring_view(void *memory, struct ring_shape shape);

/* Call it once, on zeroed memory. The writer may write when every reader has attached. */
void ring_format(const struct ring *ring);
bool ring_all_attached(const struct ring *ring);

/* A reader does both on the thread that reads. `may_sleep` makes the writer check for sleepers. */
void ring_attach(struct ring *ring, size_t index, bool may_sleep);
void ring_detach(struct ring *ring);

/* Sleeps unless a message is there or `stop` is set. Whoever sets `stop` then calls ring_wake. */
void ring_sleep(struct ring *ring, const atomic_bool *stop);
void ring_wake(struct ring_reader *reader);

/* The writer's slow paths. */
bool ring_refresh(struct ring *ring);
void ring_publish_and_wake(struct ring *ring, struct ring_slot *slot);

static inline struct ring_slot *ring_slot(const struct ring *ring)
{
    return (struct ring_slot *)(ring->slots + (ring->position & (ring->shape.slots - 1)) * ring->stride);
}

/* NULL if the ring is full. */
static inline void *ring_claim(struct ring *ring)
{
    return ring->position < ring->limit || ring_refresh(ring) ? ring_slot(ring)->message : NULL;
}

/* For a stream: takes a free slot's first lines from the readers' caches before they are needed, so that the
 * transfers of several slots overlap. */
static inline void ring_prefetch(const struct ring *ring)
{
    enum { AHEAD = 12, LINE = 64 };
    if (ring->position + AHEAD >= ring->limit)
        return;
    const uint8_t *slot = ring->slots + ((ring->position + AHEAD) & (ring->shape.slots - 1)) * ring->stride;
    for (int line = 0; line < 2; line++, slot += LINE)
#if defined(__x86_64__)
        __asm__ volatile("prefetchw %0" : : "m"(*slot)); /* the builtin would fetch it only for reading */
#else
        __builtin_prefetch(slot, 1);
#endif
}

static inline void ring_commit(struct ring *ring, size_t size)
{
    struct ring_slot *slot = ring_slot(ring);
    slot->size = size;
    ring->position++;
    /* Relaxed: a reader sets this before `attached`, which the writer has seen. */
    if (atomic_load_explicit(&ring->shared->has_sleepers, memory_order_relaxed))
        ring_publish_and_wake(ring, slot);
    else /* Release: the message is whole before its number shows. */
        atomic_store_explicit(&slot->number, ring->position, memory_order_release);
}

/* The next message, or NULL. It stays in place until ring_release. */
static inline const struct ring_slot *ring_peek(const struct ring *ring)
{
    const struct ring_slot *slot = ring_slot(ring);
    /* Acquire: pairs with the commit. */
    return atomic_load_explicit(&slot->number, memory_order_acquire) == ring->position + 1 ? slot : NULL;
}

static inline void ring_release(struct ring *ring)
{
    /* Release: the reading is over before the writer may reuse the slot. */
    atomic_store_explicit(&ring->reader->consumed, ++ring->position, memory_order_release);
}
