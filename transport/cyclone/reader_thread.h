/* The application's own thread of --receive waitset and poll, which takes the samples in place of a listener. */
#pragma once

#include "transport/cyclone/endpoints.h"

#include <stdatomic.h>

/* Takes and delivers one sample; false if the reader had none. */
typedef bool take_function(struct link *link, dds_entity_t reader);

struct reader_thread {
    struct link *link;
    pthread_t id;
    bool started;
    atomic_bool stopping;
    const struct dds_endpoints *endpoints;
    take_function *take;
    dds_entity_t waitset; /* 0 when it polls */
};

bool reader_thread_start(struct reader_thread *thread, struct link *link, dds_entity_t participant,
                         const struct dds_endpoints *endpoints, take_function *take, struct error *error);

/* Call it before the readers are deleted. Harmless if the thread never started. */
void reader_thread_stop(struct reader_thread *thread);
