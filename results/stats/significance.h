/* Whether two sets of repetitions differ by more than their noise. */
#pragma once

#include <stddef.h>

/* The second's geometric mean over the first's, and a confidence interval for that. */
struct ratio {
    double estimate, low, high;
};

/* Welch's interval on the logarithms, which misses the true ratio with a chance of `risk`. Values must be positive.
 * With fewer than two on either side, the bounds are NAN. */
struct ratio ratio_of(const double *base, size_t base_count, const double *other, size_t other_count, double risk);

/* The value that Student's t exceeds, on either side, with a chance of `risk`. */
double student_bound(double freedom, double risk);
