/* Where the processes of a whole test run: on this host, on the --hosts through ssh, or as the ranks of an MPI job. */
#pragma once

#include "cli/config/common_options.h"
#include "cli/config/ranks.h"
#include "cli/launch/launcher.h"

/* Starts zeroed. */
struct placement {
    enum { PLACED_HERE, PLACED_BY_SSH, PLACED_BY_RANK } kind;
    struct site {
        char name[256];
        struct label address;
    } sites[MAX_PROCESSES];
    size_t count; /* of the hosts or the ranks */
    struct ranks ranks;
    uint32_t domain_id;
    struct command_line added; /* the options that it has worked out, for those who get the user's words */
};

/* Before the other options are read, since it sets the number of subscribers or consumers. It starts nothing. */
bool placement_read(struct placement *placement, struct arguments *arguments, struct error *error);

/* After they are: refuses what does not go with the placement. */
bool placement_check(const struct placement *placement, const struct setup *setup, const struct arguments *arguments,
                     struct error *error);

/* Finds each host's address, or a free domain here. */
bool placement_prepare(struct placement *placement, const struct setup *setup, const struct arguments *arguments,
                       struct error *error);

/* A process's `position` counts in the order that samples travel, from 0 for the sender. */
enum { CALLS_NOBODY = -1 };
void placement_add_network(const struct placement *placement, const struct setup *setup,
                           const struct arguments *arguments, struct command_line *line, size_t position, long calls);

/* The user's own words, and what has been worked out. */
void placement_add_words(const struct placement *placement, const struct arguments *arguments,
                         struct command_line *line);

/* As launch, for lines that have their positions. It frees them. */
int placement_launch(const struct placement *placement, const struct setup *setup, const struct arguments *arguments,
                     struct command_line *lines, size_t count, struct error *error);
void placement_free(struct placement *placement);
