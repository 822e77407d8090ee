#include "base/memory.h"

#include "base/os/shortage.h"

#include <stdlib.h>
#include <string.h>

static void *require(void *memory, size_t size)
{
    if (!memory)
        shortage_of_memory(size);
    return memory;
}

void *allocate(size_t size)
{
    size = round_up(size ? size : 1, CACHE_LINE);
    void *memory = require(aligned_alloc(CACHE_LINE, size), size);
    explicit_bzero(memory, size);
    return memory;
}

void *allocate_scratch(size_t size)
{
    return require(calloc(1, size ? size : 1), size);
}

void *grow(void *array, size_t *capacity, size_t needed, size_t element_size)
{
    if (array && needed <= *capacity)
        return array;
    *capacity = needed > 2 * *capacity ? needed : 2 * *capacity;
    size_t size = *capacity ? *capacity * element_size : 1;
    return require(realloc(array, size), size);
}
