/* A histogram as a distribution in a result, and the one-way distributions that are derived from round trips. */
#pragma once

#include "results/model/field.h"
#include "results/stats/histogram.h"

json_t *distribution_of(const struct histogram *histogram);

/* Without the encoded histogram, which takes a millisecond to make. */
json_t *distribution_summary(const struct histogram *histogram);

/* With one subscriber: every figure is halved. */
json_t *distribution_halved(const struct histogram *round_trip);

/* With several: the return leg comes off all figures but the count and the deviation. One that is then not positive
 * is null. */
json_t *distribution_less(const struct histogram *round_trip, double return_leg_ns);
json_t *distribution_summary_less(const struct histogram *round_trip, double return_leg_ns);

/* Whether the distribution marks the percentile, such as FIELD_P99_99, as having too few samples behind it. */
bool distribution_is_thin(const json_t *distribution, const struct result_field *percentile);

/* Rebuilds the histogram of a measured distribution. False, with an empty histogram, if it has no samples or is
 * damaged. */
bool distribution_load(const json_t *distribution, struct histogram *histogram);
