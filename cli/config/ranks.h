/* This process's rank in a job of mpirun or srun, from its environment alone. */
#pragma once

#include "base/text.h"

#include <stdint.h>

struct ranks {
    uint64_t rank, size; /* a size of 1 or less is no job */
    bool one_host;
    char first_host[256]; /* rank 0's, as far as the environment tells; or empty */
    uint64_t job;         /* the same for all its ranks, and never 0 */
    struct label name;    /* such as "Slurm job 7" */
    bool in_shell;        /* it was typed in the shell of `srun --pty`, which has a rank's variables but no peers */
};

struct ranks ranks_read(void);

/* Says that this process is a rank, of which job, and how to run it as none. */
void ranks_describe(const struct ranks *ranks, char *text, size_t capacity);

/* Adds that to an error, as a hint. */
void ranks_hint(const struct ranks *ranks, struct error *error);

/* The first of a Slurm host list such as "node[01-04,07],gpu3". */
void ranks_first_of(const char *list, char *host, size_t capacity);
