/* What a search has found, as the fields of a result. */
#pragma once

#include "tune/goal.h"
#include "tune/knobs.h"

struct tuning {
    struct goal goal;
    struct workload workload;
    struct search search;
    json_t *confirming[MAX_CANDIDATES]; /* the whole results of each candidate's trials in the confirmation; or NULL */
};

extern const char *const stage_names[], *const outcome_names[];

/* The chosen candidate's changes and the pinned settings, each with its effect in words. */
json_t *findings_settings(const struct tuning *tuning);

/* The gain and its interval, the rows, the other figures, the costs and the candidates. */
void findings_put(json_t *result, const struct tuning *tuning);
