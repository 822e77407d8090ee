/* The winner of many noisy trials looks better than it is. So only fresh pairs of trials give its gain. */
#pragma once

#include "tune/search/tournament.h"

#include <math.h>

enum { FEWEST_PAIRS = 4, ENOUGH_PAIRS = 6, MOST_PAIRS = 24 };

/* The chance that the interval misses the true gain. Half of it is the chance of claiming a gain that is not there. */
#define CONFIRMATION_RISK 0.01

struct confirmation {
    size_t candidate, pairs;
    double start_score, score; /* the means; NAN without a pair */
    double margin;             /* of their difference; NAN with fewer than two pairs */
    bool start_meets, meets;   /* the requirements, in most trials */
};

#define CONFIRMATION_NONE ((struct confirmation){START, 0, NAN, NAN, NAN})

/* To reach FEWEST_PAIRS, it may overrun the time by half. The candidate may be dropped by it. With START as the
 * candidate, it measures the start alone. */
struct confirmation confirm(struct tournament *tournament, size_t candidate, uint64_t until_ns);

/* Whether the goal's figure is better beyond the noise. */
bool confirmation_shows_gain(const struct confirmation *confirmation);
