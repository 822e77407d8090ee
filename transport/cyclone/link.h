/* The state of a link on Cyclone DDS. link.c opens it and sends, and taking.c receives. */
#pragma once

#include "transport/cyclone/data_domain.h"
#include "transport/cyclone/reader_thread.h"
#include "transport/cyclone/typed/samples.h"
#include "transport/held_markers.h"
#include "transport/shm/window.h"

#include <stdatomic.h>

struct dds_link {
    struct link base;
    enum route route;
    struct domain domain; /* a copy of the host's, where the link has one */
    struct dds_endpoints endpoints;
    pthread_mutex_t delivery; /* each topic has a listener of its own, and two threads can call them */
    bool (*take)(struct dds_link *link, dds_entity_t reader); /* false if there was no sample */
    struct reader_thread reader_thread;
    bool listens_needlessly; /* see take_on_own_thread */
    bool holds_markers;      /* a listener takes each sample as it comes, so only the thread of --receive needs to */
    struct held_markers markers;
    struct window window;
    struct tcp_monitor *tcp; /* or NULL */
    uint64_t opened_ns;
    bool matched;
    atomic_bool watches_copies;
    struct sample *outgoing, *incoming;
    struct typed_samples typed;
    uint32_t batch_limit, batched; /* in bytes; a limit of 0 is none */
    struct traffic written;
    struct observations seen;
    struct egress_flows flows; /* of the datagrams that prove the link, before anything is timed */
};

/* Makes the link's writers and readers, and starts taking samples in the way that --receive asks for. */
bool dds_link_make_endpoints(struct dds_link *link, struct error *error);
