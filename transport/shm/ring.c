#include "transport/shm/ring.h"

#include <errno.h>
#include <linux/futex.h>
#include <sys/param.h>
#include <sys/syscall.h>
#include <unistd.h>

static size_t header_bytes(struct ring_shape shape)
{
    return sizeof(struct ring_shared) + shape.readers * sizeof(struct ring_reader);
}

static size_t stride_of(struct ring_shape shape)
{
    return round_up(sizeof(struct ring_slot) + shape.max_size, CACHE_LINE);
}

size_t ring_bytes(struct ring_shape shape)
{
    return header_bytes(shape) + shape.slots * stride_of(shape);
}

struct ring ring_view(void *memory, struct ring_shape shape)
{
    return (struct ring){
        .shared = memory, .slots = (uint8_t *)memory + header_bytes(shape), .shape = shape, .stride = stride_of(shape)};
}

void ring_format(const struct ring *ring)
{
    pthread_mutexattr_t robust;
    pthread_mutexattr_init(&robust);
    pthread_mutexattr_setpshared(&robust, PTHREAD_PROCESS_SHARED);
    pthread_mutexattr_setrobust(&robust, PTHREAD_MUTEX_ROBUST);
    for (size_t i = 0; i < ring->shape.readers; i++)
        pthread_mutex_init(&ring->shared->readers[i].liveness, &robust);
    pthread_mutexattr_destroy(&robust);
}

bool ring_all_attached(const struct ring *ring)
{
    for (size_t i = 0; i < ring->shape.readers; i++)
        if (!ring->shared->readers[i].attached)
            return false;
    return true;
}

void ring_attach(struct ring *ring, size_t index, bool may_sleep)
{
    ring->reader = &ring->shared->readers[index];
    pthread_mutex_lock(&ring->reader->liveness);
    if (may_sleep)
        ring->shared->has_sleepers = true;
    ring->reader->attached = true;
}

void ring_detach(struct ring *ring)
{
    ring->reader->detached = true;
    pthread_mutex_unlock(&ring->reader->liveness);
}

static bool has_detached(struct ring_reader *reader)
{
    if (reader->detached || !reader->attached)
        return reader->detached;
    int status = pthread_mutex_trylock(&reader->liveness);
    if (status == EBUSY)
        return false;
    reader->detached = true;
    if (status == 0 || status == EOWNERDEAD)
        pthread_mutex_unlock(&reader->liveness);
    return true;
}

bool ring_refresh(struct ring *ring)
{
    uint64_t slowest = ring->position;
    for (size_t i = 0; i < ring->shape.readers; i++) {
        struct ring_reader *reader = &ring->shared->readers[i];
        /* Acquire: pairs with the reader's release. */
        uint64_t consumed = atomic_load_explicit(&reader->consumed, memory_order_acquire);
        if (consumed + ring->shape.slots > ring->position || !has_detached(reader))
            slowest = MIN(slowest, consumed);
    }
    ring->limit = slowest + ring->shape.slots;
    return ring->position < ring->limit;
}

/* The writer stores the number and then loads `asleep`; the reader stores `asleep` and then loads the number. All four
 * are sequentially consistent, so at least one side sees the other, and no wake-up is lost. */
void ring_publish_and_wake(struct ring *ring, struct ring_slot *slot)
{
    slot->number = ring->position;
    for (size_t i = 0; i < ring->shape.readers; i++)
        if (ring->shared->readers[i].asleep)
            ring_wake(&ring->shared->readers[i]);
}

void ring_sleep(struct ring *ring, const atomic_bool *stop)
{
    ring->reader->asleep = 1;
    if (ring_slot(ring)->number != ring->position + 1 && !*stop)
        syscall(SYS_futex, &ring->reader->asleep, FUTEX_WAIT, 1, NULL, NULL, 0);
    /* Relaxed: a writer that sees this late only makes a needless call to wake the reader. */
    atomic_store_explicit(&ring->reader->asleep, 0, memory_order_relaxed);
}

void ring_wake(struct ring_reader *reader)
{
    reader->asleep = 0;
    syscall(SYS_futex, &reader->asleep, FUTEX_WAKE, 1, NULL, NULL, 0);
}
