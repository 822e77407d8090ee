/* A series: one document with a whole result for each variant of a test. docs/results.md describes it. */
#pragma once

#include "results/model/result.h"

enum { MAX_SERIES_RESULTS = 1000 };

/* It shares both arrays with the caller. */
json_t *series_new(json_t *results, json_t *skipped);

/* Adds a variant that did not run to such an array. */
void series_add_skipped(json_t *skipped, const char *label, const char *why);

bool is_series(const json_t *document);

/* These two take a series or a single result. A series is ok only if it and all its results are. */
const char *series_test(const json_t *document);
const char *series_status(const json_t *document);

/* A result's label without the series' --label, so that it is the same in two series of the same lists. */
const char *series_variant_name(const json_t *series, const json_t *result);

/* A series or a single result, on the terms of result_load. Each result of a series has a label of its own. */
json_t *series_load(const char *path, struct error *error);

/* A new array of the series' results, or of the one result that the document is. */
json_t *series_results(json_t *document);

/* The same, but as copies that have a warning for each skipped variant. It is for writers that take only results. */
json_t *series_results_with_skips(json_t *document);
