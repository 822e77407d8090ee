/* The result model is the JSON document itself, so a live run and a saved file are rendered by the same code.
 * docs/results.md describes it. */
#pragma once

#include "base/notes.h"
#include "results/model/field.h"

#define RESULT_FORMAT 1

enum { MAX_RESULT_ROWS = 50000 };

/* Takes over `config`, and records this host. */
json_t *result_new(const char *test, json_t *config);

/* The error may be clear. */
void result_set_status(json_t *result, const struct error *error);

/* Sets the status, and says where any messages were lost. */
void result_finish(json_t *result, const struct notes *warnings, const struct error *error);

/* Adds the warning, unless the result has it already. */
void result_add_warning(json_t *result, json_t *warning);

/* Of latency, throughput or market. */
bool result_is_measurement(const json_t *result);

bool result_save(const json_t *result, const char *path, struct error *error);

/* Refuses a file that is not JSON, not a result, or newer than this program. */
json_t *result_load(const char *path, struct error *error);

/* The two halves of result_load. The path only names the result in a refusal. */
json_t *result_read_json(const char *path, struct error *error);
bool result_check(const json_t *result, const char *path, struct error *error);

/* Whether one of its first `count` warnings says the same, apart from any measured figure. */
bool result_has_warning_like(const json_t *result, size_t count, const char *warning);
