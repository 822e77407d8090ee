/* A sender's buffers in Zenoh's shared memory, which are used in turn.
 *
 * Zenoh takes a buffer back if no process has held it for a tenth of a second, even one that is on its way to a slow
 * receiver. So the sender keeps hold of each, and uses it again once every receiver has let go. */
#pragma once

#include "transport/transport.h"
#include "transport/zenoh/library.h"

struct buffers;

/* The link's depth, or as many as the limit on locked memory allows. Call it at every end before the session opens,
 * since Zenoh aborts if it cannot lock its own segment. */
bool buffers_choose_count(const struct link_spec *spec, size_t *count, struct error *error);

/* NULL on failure. */
struct buffers *buffers_make(const struct link_spec *spec, size_t count, struct error *error);

/* Harmless on NULL. */
void buffers_free(struct buffers *buffers);

/* The next buffer, of exactly this size; NULL while a receiver still has it. */
void *buffers_claim(struct buffers *buffers, size_t size);

/* Makes a payload that refers to the claimed buffer, and moves on to the next. */
void buffers_commit(struct buffers *buffers, z_owned_bytes_t *payload);

/* Stops waiting for the buffers that are out, since a receiver that has gone will never return them. */
void buffers_write_off(struct buffers *buffers);

bool payload_is_in_shared_memory(const z_loaned_bytes_t *payload);
