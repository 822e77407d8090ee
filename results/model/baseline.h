/* One-to-one rows, whose median gives the return leg of a one-to-N round trip. */
#pragma once

#include "results/model/result.h"

/* The row of `rows` for this size and reliability that has a median, or NULL. */
json_t *baseline_find(const json_t *rows, uint64_t size, const char *reliability);

/* Every one-to-one row of a saved latency result. Refuses a result whose `config` differs from this run's in a way
 * that changes the return leg. */
json_t *baseline_load(const char *path, const json_t *config, struct notes *warnings, struct error *error);

/* The median on which a derived one-way time rests. */
double baseline_median_ns(const json_t *row);
