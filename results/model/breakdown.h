/* How a median round trip divides into parts, from the same size measured on paths with ever fewer layers. */
#pragma once

#include "base/text.h"
#include "results/model/result.h"
#include "results/stats/histogram.h"

enum { BREAKDOWN_ROUNDS = 5 };

/* A leg is one such path: ddsweep's own code alone, the bare socket or ring, the middleware with a spinning receive
 * thread, the middleware as the user chose it but with octets for their type, and all as they chose it. A part is a
 * leg's median less that of the leg before. */
enum leg { LEG_NULL, LEG_FLOOR, LEG_SPINNING, LEG_OCTETS, LEG_CHOSEN, LEG_COUNT };

/* A leg that was not run, because it is the same as the next, has no samples. */
struct leg_times {
    struct label transport;
    struct histogram pooled;
    double medians_ns[BREAKDOWN_ROUNDS];
};

/* A row's `explain`. Its parts add up to the chosen leg's median. */
json_t *breakdown_of(const struct leg_times legs[LEG_COUNT]);

/* One part over all rows. Shares are of each row's median. */
struct part_share {
    const struct result_field *field;
    double mean, noise;      /* over all rows, noisy or not; the noise is half the mean's 95 % interval */
    double shown;            /* the mean of the shares that the table shows */
    size_t rows, noisy_rows; /* in a noisy row, the table shows the noise in place of the part */
};

/* Orders the parts by their mean share, the largest first. Returns how many of the first could be the largest, given
 * the noise: 1 if there is an answer, and 0 if no part stands out at all. */
size_t breakdown_rank(const json_t *rows, struct part_share ranked[LEG_COUNT]);
