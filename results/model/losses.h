/* Where a row's messages were lost or had to be resent, from the counters that each end read. */
#pragma once

#include "results/model/result.h"

#include <stdio.h>

/* Gives each row that has loss or resends its `loss`: a sentence that says where it happened, and the cures. */
void losses_explain(json_t *result);

/* The rows that have a `loss`, under their names. */
json_t *losses_by_row(const json_t *result);

/* The cures of those rows, each once, as the keys of an object. */
json_t *losses_cures(const json_t *by_row);

void losses_print(FILE *out, const json_t *result);
