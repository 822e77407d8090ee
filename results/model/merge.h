/* One result from the repetitions of a test. */
#pragma once

#include "results/model/result.h"

/* Merges each field by the rule that field_table.h gives it. A search gets its median answer. Each row keeps its own
 * repetitions, and only there a key that the table lacks. The array must not be empty. */
json_t *merge_results(const json_t *results);
