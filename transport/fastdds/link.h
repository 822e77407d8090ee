/* One end of a link over Fast DDS. */
#pragma once

#include "transport/fastdds/binding.h"
#include "transport/fastdds/hooks.h"
#include "transport/fastdds/traffic.h"
#include "transport/held_markers.h"
#include "transport/receiver.h"
#include "transport/shm/window.h"

enum { MAX_LOANING_LOADS = 16 };

struct fastdds_link {
    struct link base;
    struct fastdds_link *host; /* which has the participant; this link itself, unless it is a load */

    /* Only at a host */
    struct fastdds_participant *participant;
    struct traffic_watch *watch;
    struct polling polling;
    struct segment counters; /* of each link's window */

    struct fastdds_endpoints *endpoints;
    size_t writer_count, reader_count;
    uint8_t writer_keys[MAX_TOPICS];
    bool is_asynchronous;
    struct window window;     /* under --zero-copy */
    struct receiver receiver; /* unless a listener takes the samples */
    atomic_uint_fast64_t written_bytes;
    _Alignas(CACHE_LINE) pthread_mutex_t delivery; /* several threads can call the listeners */
    struct held_markers markers;
};

static inline struct fastdds_link *fastdds_link_of(struct link *base)
{
    return (struct fastdds_link *)base;
}

/* Refuses what Fast DDS has no counterpart for, and a mistake in the user's profiles. */
bool fastdds_check(const struct link_spec *spec, struct error *error);

struct traffic_totals fastdds_traffic(const struct fastdds_link *link);
struct evidence fastdds_evidence(struct link *base);
