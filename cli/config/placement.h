/* Where the processes of a whole test run: on this host, on the --hosts through ssh, or as the ranks of an MPI job. */
#pragma once

#include "cli/config/common_options.h"
#include "cli/config/ranks.h"
#include "cli/options/command_line.h"

enum { MAX_PROCESSES = MAX_SUBSCRIBERS + 16 };

/* Starts zeroed. */
struct placement {
    enum { PLACED_HERE, PLACED_BY_SSH, PLACED_BY_RANK } kind;
    char hosts[MAX_PROCESSES][256]; /* as --hosts names them */
    size_t count;                   /* of the hosts or the ranks */
    struct ranks ranks;
    struct command_line added; /* options that follow from the placement, to pass on after the user's own */
};

/* Call it before the other options are read, since it sets the number of subscribers or consumers. */
bool placement_read(struct placement *placement, struct arguments *arguments, struct error *error);

/* Call it after they are: refuses what does not go with the placement. */
bool placement_check(const struct placement *placement, const struct common_config *common,
                     const struct arguments *arguments, struct error *error);
void placement_free(struct placement *placement);

/* The rank that runs a process. Its `position` counts in the order that samples travel, from 0 for the sender. */
size_t placement_rank_of(const struct arguments *arguments, size_t position);

/* Adds the MPI or Slurm job to an error, for a user who did not mean to run as a rank. Returns false. */
bool placement_blame_job(const struct placement *placement, struct error *error);
