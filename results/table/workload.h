/* The answers to a user's questions about their workload, as columns and sentences for plain text and pages alike. */
#pragma once

#include "results/table/table.h"

/* `item` is one of the row's `processes`. */
extern const struct column cpu_columns[];

/* `item` is the row's `deadline`. */
extern const struct column deadline_columns[];

struct answers {
    struct cell *sentences;
    size_t count;
};

/* A sentence for each question and row. */
struct answers workload_answers(struct arena *arena, const json_t *result);
