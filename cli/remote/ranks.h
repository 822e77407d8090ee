/* This process's place in a job of mpirun or srun, from its environment alone. */
#pragma once

#include "base/text.h"

#include <stdint.h>

struct ranks {
    uint64_t rank, size; /* a size of 1 or less is no job */
    bool one_host;
    char first_host[256]; /* rank 0's, as far as the environment tells; or empty */
    uint64_t job;         /* the same for all its ranks, and never 0 */
};

struct ranks ranks_read(void);

/* The first of a Slurm host list such as "node[01-04,07],gpu3". */
void ranks_first_of(const char *list, char *host, size_t capacity);
