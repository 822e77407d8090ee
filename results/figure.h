/* The figures of a row that can be bounded or compared, by the names that users type. */
#pragma once

#include "base/text.h"
#include "results/result.h"

struct figure {
    struct label name;
    enum { FIGURE_TIME, FIGURE_RATE, FIGURE_COUNT } kind;
    const char *distribution, *key; /* a time without the first is of the row's main latency */
};

bool figure_parse(const char *text, struct figure *figure, struct error *error);

/* Whether rows of that test can have it; and whether this one is meant to. */
bool figure_fits_test(const struct figure *figure, const char *test);
bool figure_fits_row(const struct figure *figure, const json_t *row);

/* NAN if the row lacks it. */
double figure_of(const struct figure *figure, const json_t *row);
bool figure_is_thin(const struct figure *figure, const json_t *row);

/* Such as "48.8 µs" or "100000/s". */
struct label figure_label(const struct figure *figure, double value);

/* A latency row's round trip, or any other's one-way time. */
const json_t *row_latency(const json_t *row);
