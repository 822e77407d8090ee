/* One result from the repetitions of a test. */
#pragma once

#include "results/model/result.h"

/* Counts and distributions are pooled, rates are weighted by their time, and a search has its median answer. Each row
 * keeps its own repetitions. The array must not be empty. */
json_t *merge_results(const json_t *results);
