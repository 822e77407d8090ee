/* Bounds on figures, as --require gives them, and on their changes, as --fail-if does. */
#pragma once

#include "results/model/figure.h"

enum { MAX_CONDITIONS = 32 };

struct condition {
    struct figure figure;
    bool below, equal, above; /* on which sides of the bound it holds */
    double bound;             /* of a change, 0.1 for +10 % */
    struct label text;
};

/* Starts zeroed. */
struct conditions {
    struct condition each[MAX_CONDITIONS];
    size_t count;
};

/* Adds a list such as "p99<200us,lost=0" or, of changes, "p99>+10%". */
bool conditions_parse(struct conditions *conditions, const char *text, bool of_changes, struct error *error);
bool conditions_fit_test(const struct conditions *conditions, const char *test, struct error *error);

/* False for NAN, which stands for a missing figure. */
static inline bool condition_holds(const struct condition *condition, double value)
{
    return (condition->below && value < condition->bound) || (condition->equal && value == condition->bound) ||
           (condition->above && value > condition->bound);
}

/* Sets the result's `requirements`. A figure that is missing or has too few samples meets no bound. Where a
 * bound holds for the derived one-way time and not for the measured one, the result and one check get a warning. */
void conditions_require(const struct conditions *conditions, json_t *result);

/* A check whose `met` is null is inconclusive. */
struct check_counts {
    size_t total, passed, failed, inconclusive;
};

struct check_counts checks_count(const json_t *checks);
