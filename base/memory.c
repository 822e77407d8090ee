#include "base/memory.h"

#include "base/error.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void *allocate(size_t size)
{
    size = round_up(size ? size : 1, CACHE_LINE);
    void *memory = aligned_alloc(CACHE_LINE, size);
    if (!memory) {
        fprintf(stderr, "ddsweep: out of memory: %zu bytes were refused\n", size);
        _exit(EXIT_FAILED);
    }
    explicit_bzero(memory, size);
    return memory;
}
