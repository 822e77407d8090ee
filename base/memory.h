/* Allocation for set-up code. There is no measuring without memory, so running out ends the process. */
#pragma once

#include <stdlib.h>

/* Hardware may fetch cache lines in pairs, so data of different writers stands this far apart. */
#define CACHE_LINE 128

/* Zeroed, aligned to CACHE_LINE and already paged in, so that first use cannot fault mid-measurement. Use free(). */
__attribute__((returns_nonnull, malloc)) void *allocate(size_t size);

/* Only zeroed, for what is freed again soon. The allocator reuses aligned blocks poorly, so repeating those would grow
 * the heap. */
__attribute__((returns_nonnull, malloc)) void *allocate_scratch(size_t size);

/* Makes room for `needed` elements in an array that starts as NULL, by doubling. What is added is not zeroed. */
__attribute__((returns_nonnull)) void *grow(void *array, size_t *capacity, size_t needed, size_t element_size);

static inline size_t round_up(size_t size, size_t multiple)
{
    return (size + multiple - 1) / multiple * multiple;
}
