/* The table of what differed between the runs of several results, for a page and for the terminal. */
#pragma once

#include "results/page/readings.h"
#include "results/table/table.h"

/* For a few results, it has a column for each. For more, it is as the brief one, but complete. */
struct table what_differs_table(struct arena *arena, const struct readings *readings);

/* A row for each value of a thing: its name, the results that have that value, and the value. It leaves out a plan's
 * axes, which the labels show, and only counts the middleware's settings. */
struct table what_differs_briefly(struct arena *arena, const struct readings *readings, size_t *settings);
