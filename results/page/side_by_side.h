/* The table that has several results side by side, for a page and for the terminal. */
#pragma once

#include "results/page/ranking.h"
#include "results/table/table.h"

/* The leading columns are the figure and the condition. Then each result has two: its value, and its ratio to the best.
 */
enum { SIDE_BY_SIDE_LEADING_COLUMNS = 2, SIDE_BY_SIDE_MOST_RESULTS = 8 };

struct tables {
    struct table *each;
    size_t count;
};

/* As few tables as hold the results at `most` to each. The first has the title, and the last has the notes. */
struct tables side_by_side_tables(struct arena *arena, const struct contest *contest, size_t most);

/* The first ranked row as a sentence, with its best and its worst result. Empty if no row is ranked. */
const char *side_by_side_extremes(struct arena *arena, const struct contest *contest);
