/* The folder of a plan's results. Each run is saved as it ends, under a name that follows from all that it depends on,
 * so a plan that is run again finds what it has done, and one that has changed runs just the cells that have. */
#pragma once

#include "cli/plan/plan.h"

#include <limits.h>

struct folder {
    char path[PATH_MAX];
    int lock;
};

/* Makes it if need be. It refuses one that holds anything else, or that another run is using. */
bool folder_open(struct folder *folder, struct error *error);
void folder_close(struct folder *folder);

/* The start of a cell's file names. */
struct label folder_stem(const struct cell *cell);

/* A repetition that has been finished before, or NULL. They count from 1. */
json_t *folder_find_run(const struct folder *folder, const char *stem, uint64_t repetition);
bool folder_save_run(const struct folder *folder, const char *stem, uint64_t repetition, const json_t *result,
                     struct error *error);
