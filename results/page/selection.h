/* Choosing and grouping readings, and naming each by what sets it apart from the others. Order is always kept. */
#pragma once

#include "results/page/readings.h"

#define BY(facet) (1U << (facet))

enum {
    BY_FACETS = BY(FACET_COUNT) - 1,
    BY_RESULT = BY(FACET_COUNT),
    BY_TEST = BY_RESULT << 1, /* and by the plan's group */
    BY_MEASURE = BY_RESULT << 2,
    BY_KIND = BY_TEST | BY_MEASURE, /* what may share a plot */
};

struct partition {
    struct selection *parts; /* none is empty */
    size_t count;
};

struct selection keep(struct arena *arena, struct selection from, bool (*wanted)(const struct reading *));
struct selection keep_source(struct selection from, const struct source *source);
struct partition split(struct arena *arena, struct selection from, unsigned by);

/* Into runs that differ only in one facet, even across the results of a plan. */
struct partition split_along(struct arena *arena, struct selection from, enum facet facet);

/* The readings with the least and the greatest number for a facet, of at least one. */
const struct reading *least(struct selection of, enum facet facet);
const struct reading *greatest(struct selection of, enum facet facet);

/* The facets, and BY_RESULT, in which the readings are not all alike. */
unsigned varying(struct selection among);

/* The chosen facets in words, after the result's name if BY_RESULT is among them. */
const char *describe(struct arena *arena, const struct reading *reading, unsigned facets);
