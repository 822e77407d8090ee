/* Results for other programs. Each takes an array of results that have labels. */
#pragma once

#include "results/model/result.h"

#include <stdio.h>

void export_csv(FILE *out, const json_t *results);

/* HdrHistogram's interval log, with a line for each row. */
void export_hlog(FILE *out, const json_t *results);

/* A suite for each result, of its status and its `requirements`. A check that is neither met nor unmet is skipped. */
void export_junit(FILE *out, const json_t *results);
