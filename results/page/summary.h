/* What was found, in the few sentences with which a run ends. */
#pragma once

#include "results/table/table.h"

enum { MOST_SUMMARY_SENTENCES = 16 };

struct summary {
    const char *sentences[MOST_SUMMARY_SENTENCES];
    size_t count;
};

struct summary summary_of(struct arena *arena, const json_t *result);

/* For each test among the results, the best and the worst of them; then any reason to doubt the figures. */
struct summary summary_of_several(struct arena *arena, const json_t *results);
