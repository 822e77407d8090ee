#include "transport/shm/window.h"

#include <sys/param.h>

bool window_open(struct window *window, struct link_spec *spec, uint32_t depth, struct error *error)
{
    size_t size = (MAX_SUBSCRIBERS + 1) * sizeof(struct window_counter);
    if (!(spec_is_publisher(spec) ? segment_create(&window->segment, size, error)
                                  : segment_attach(&window->segment, spec->config.segment, size, error)))
        return false;
    spec->config.segment = window->segment.handle;
    struct window_counter *by_cookie = window->segment.memory;
    window->own = &by_cookie[spec->self.cookie];
    window->receivers = &by_cookie[spec->peers[0].cookie];
    window->receiver_count = spec->peer_count;
    window->depth = depth;
    return true;
}

void window_close(struct window *window)
{
    segment_detach(&window->segment);
}

bool window_refresh(struct window *window)
{
    uint64_t slowest = UINT64_MAX;
    for (size_t i = 0; i < window->receiver_count; i++) {
        /* Acquire: pairs with the release in window_note_received. */
        uint64_t received = atomic_load_explicit(&window->receivers[i].received, memory_order_acquire);
        slowest = MIN(slowest, received);
    }
    window->limit = slowest + window->depth;
    return window->sent < window->limit;
}
