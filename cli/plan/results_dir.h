/* The folder of a plan's results. Each run is saved as it ends, under a name with a checksum of its options and input
 * files. So running a plan again repeats only the cells that are unfinished or have changed. */
#pragma once

#include "cli/plan/plan.h"

#include <limits.h>

struct results_dir {
    char path[PATH_MAX];
    int lock;
};

/* Makes it if need be. It refuses one that holds anything else, or that another run is using. */
bool results_dir_open(struct results_dir *folder, struct error *error);
void results_dir_close(struct results_dir *folder);

/* The start of a cell's file names. */
struct label results_dir_stem(const struct cell *cell);

/* A repetition that has been finished before, or NULL. They count from 1. */
json_t *results_dir_find_run(const struct results_dir *folder, const char *stem, uint64_t repetition);
bool results_dir_save_run(const struct results_dir *folder, const char *stem, uint64_t repetition, const json_t *result,
                          struct error *error);
