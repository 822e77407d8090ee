/* The figures of a row that can be bounded or compared, by the names that users type. */
#pragma once

#include "base/text.h"
#include "results/model/result.h"

struct figure {
    struct label name;
    enum { FIGURE_TIME, FIGURE_RATE, FIGURE_COUNT, FIGURE_PERCENT, FIGURE_MISSES } kind;
    const struct result_field *distribution; /* of a time; NULL for the row's main latency */
    const struct result_field *field;        /* the statistic or the count; NULL for `rate` and `image_time` */
};

bool figure_parse(const char *text, struct figure *figure, struct error *error);

/* Whether rows of that test can have the figure, and whether it is judged in this row. */
bool figure_fits_test(const struct figure *figure, const char *test);
bool figure_fits_row(const struct figure *figure, const json_t *row);

/* NAN if the row lacks it. A `measured.` figure is the highest of any subscriber's, so every one must have it. */
double figure_of(const struct figure *figure, const json_t *row);
bool figure_is_thin(const struct figure *figure, const json_t *row);

/* A field of the row's `processes`, added up over all of them. NAN unless each has it. */
double row_sum_of_processes(const json_t *row, const struct result_field *field);

/* Such as "48.8 µs" or "100000/s". */
struct label figure_label(const struct figure *figure, double value);

/* For a figure of the derived one-way time, its `measured.` counterpart. False for any other. */
bool figure_measured_twin(const struct figure *derived, struct figure *measured);

/* The distribution of the subscriber whose measured one-way time has the highest such statistic. NULL unless every
 * subscriber has one. */
const json_t *row_worst_measured(const json_t *row, const struct result_field *statistic);

/* A latency row's round trip, or any other's one-way time. */
const json_t *row_latency(const json_t *row);
