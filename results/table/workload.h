/* The answers to a user's questions about their workload, as columns and sentences for plain text and pages alike. */
#pragma once

#include "results/table/table.h"

/* `item` is one of the row's `processes`. */
extern const struct column cpu_columns[];

/* `item` is the row's `deadline`. */
extern const struct column deadline_columns[];

/* The row is the one with load, and `item` its twin without. `times` is the twin's latency, and `second_times` the
 * row's.
 */
extern const struct column load_effect_columns[];
struct record load_effect_record(const json_t *row, const json_t *twin);

/* `item` is one of the row's `loads`, and `times` its latency. */
extern const struct column load_columns[];

struct answers {
    struct cell *sentences;
    size_t count;
};

/* A sentence for each question and row. */
struct answers workload_answers(struct arena *arena, const json_t *result);
