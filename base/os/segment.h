/* Shared memory that only its user can map, and that the kernel frees with its last process, even after a crash. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

struct segment {
    void *memory;    /* zeroed at first, aligned to CACHE_LINE, paged in */
    uint64_t handle; /* what another process needs to map it */
};

bool segment_create(struct segment *segment, size_t size, struct error *error);

/* Fails unless this is the very segment that the handle was made for. */
bool segment_attach(struct segment *segment, uint64_t handle, size_t size, struct error *error);

/* Harmless on a zeroed struct. */
void segment_detach(struct segment *segment);
