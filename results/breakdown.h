/* How a median round trip divides into parts, from the same size measured on ever barer paths. */
#pragma once

#include "base/text.h"
#include "results/histogram.h"
#include "results/table.h"

enum { BREAKDOWN_ROUNDS = 5 };

/* Each leg adds one part to the one before it. */
enum leg { LEG_NULL, LEG_FLOOR, LEG_SPINNING, LEG_CHOSEN, LEG_COUNT };

/* A leg that was not run, because it is the same as the next, has no samples. */
struct leg_times {
    struct label transport;
    struct histogram pooled;
    double medians_ns[BREAKDOWN_ROUNDS];
};

/* A row's `explain`. Its parts add up to the chosen leg's median. */
json_t *breakdown_of(const struct leg_times legs[LEG_COUNT]);

/* The key of the part that is the largest share of the rows' medians, of those that stand out from the noise; or NULL.
 */
const char *breakdown_largest_part(const json_t *rows, double *share);

void breakdown_print(struct table *table, const json_t *result);
