/* A link's subscribers, whose callbacks hand each sample to the link's handler on Zenoh's receive thread. */
#pragma once

#include "transport/transport.h"
#include "transport/zenoh/library.h"

#include <stdatomic.h>

struct inbox {
    const struct link_spec *spec;
    z_owned_subscriber_t subscribers[MAX_TOPICS];
    size_t count;
    pthread_mutex_t delivery; /* Zenoh has two receive threads */
    bool is_closed;
    bool is_amid_stream;     /* the last sample was not one that ends a step */
    atomic_size_t callbacks; /* that Zenoh still holds */
    struct sample *incoming;
    atomic_uint_fast64_t from_memory, from_socket; /* samples, by where their bytes were */
};

void inbox_open(struct inbox *inbox, const struct link_spec *spec);
bool inbox_subscribe(struct inbox *inbox, const z_loaned_session_t *session, const char *key, struct error *error);

/* The handler has returned for the last time when this does. */
void inbox_close(struct inbox *inbox);

/* Call it once the inbox and the session are closed. */
void inbox_free(struct inbox *inbox);
