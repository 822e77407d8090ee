/* Readings as the dots of a plot. */
#pragma once

#include "results/html/plots/chart.h"

/* The levels of a distribution: median, 90 and 99 %; or, of one that has no percentiles, mean and maximum. */
void dots_name_levels(struct chart *chart, const json_t *distribution);

/* One dot for each reading that differs only in the facet: its capacity if it has one, or else its latency. */
struct line dots_along(struct arena *arena, struct selection readings, enum facet facet);

/* The histogram from the median to the last percentile that has a sample beyond it. No dots, if it is damaged. */
struct line dots_of_tail(struct arena *arena, const struct reading *reading);

struct line dots_over_time(struct arena *arena, const struct reading *reading);
