/* Makes a shared-memory queue reliable: the sender stays at most a queue's depth ahead of its slowest receiver. */
#pragma once

#include "base/memory.h"
#include "base/os/segment.h"
#include "transport/transport.h"

#include <stdatomic.h>

struct window_counter {
    _Alignas(CACHE_LINE) atomic_uint_fast64_t received;
};

/* A zeroed window is closed, and always has room. */
struct window {
    struct segment segment;
    struct window_counter *own;
    const struct window_counter *receivers;
    size_t receiver_count;
    uint64_t depth, sent, limit;
};

bool window_open(struct window *window, struct link_spec *spec, uint32_t depth, struct error *error);
void window_close(struct window *window);

/* Reads the receivers' counters. */
bool window_refresh(struct window *window);

static inline bool window_has_room(struct window *window)
{
    return !window->own || window->sent < window->limit || window_refresh(window);
}

static inline void window_note_sent(struct window *window)
{
    window->sent++;
}

static inline void window_note_received(struct window *window)
{
    /* Release: the sample has left the queue before the sender learns that there is room. Otherwise, on a weakly
     * ordered CPU, the sender could still find the queue full, and a full queue drops its oldest sample. Only this
     * thread writes the count, so it may read it relaxed. */
    if (window->own)
        atomic_store_explicit(&window->own->received,
                              atomic_load_explicit(&window->own->received, memory_order_relaxed) + 1,
                              memory_order_release);
}
