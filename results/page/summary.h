/* What one result found, in the few sentences with which a run ends. */
#pragma once

#include "results/table/table.h"

enum { MOST_SUMMARY_SENTENCES = 8 };

struct summary {
    const char *sentences[MOST_SUMMARY_SENTENCES];
    size_t count;
};

struct summary summary_of(struct arena *arena, const json_t *result);
