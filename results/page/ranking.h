/* Ranks several results on one figure at one condition, such as the median at 16 B, and tests each against the best. */
#pragma once

#include "results/model/figure.h"
#include "results/page/selection.h"

enum { MOST_RANKINGS = 400 };

enum standing {
    STANDING_UNRANKED, /* it has no such figure, or one that cannot be compared */
    STANDING_BEST,
    STANDING_UNTESTED, /* it or the best has one repetition */
    STANDING_WITHIN_NOISE,
    STANDING_BEYOND_NOISE,
};

struct place {
    const struct reading *reading; /* NULL if the result has no such row */
    double value, ratio;           /* the ratio is to the best */
    enum standing standing;
};

struct ranking {
    struct figure figure;
    const char *condition; /* such as "16 B, reliable" */
    const char *measure;
    struct place *places; /* one for each of the contest's sources */
    size_t ranked;        /* how many of them */
};

/* The results of one test, or of one of a large plan's tests, with a ranking for each figure and condition. */
struct contest {
    const struct source **sources;
    size_t source_count;
    struct ranking *rankings; /* the main figure's first */
    size_t count;
    bool is_cut; /* at MOST_RANKINGS */
};

struct contests {
    struct contest *each;
    size_t count;
};

/* A count is shown and not ranked, since the best is usually 0. */
static inline bool is_a_count(const struct figure *figure)
{
    return figure->kind == FIGURE_COUNT || figure->kind == FIGURE_MISSES;
}

/* "1.52×" */
const char *ratio_text(struct arena *arena, double ratio);

struct contests contests_of(struct arena *arena, const struct readings *readings);

/* How many places of all the rankings have that standing. */
size_t contest_count(const struct contest *contest, enum standing standing);

/* A sentence on who is best in the main figure, and whether beyond the noise. Empty if no two results can be compared.
 */
const char *contest_verdict(struct arena *arena, const struct contest *contest);
