/* Reads a result's numbers, and formats them for a page. NAN stands for a missing figure, and is shown as "n/a". */
#pragma once

#include "results/model/result.h"
#include "results/table/arena.h"

#include <math.h>

#define THIN_MARK "†"
#define THIN_NOTE THIN_MARK " Too few samples: 99 % needs 100 of them, 99.9 % needs 1,000, and 99.99 % needs 10,000."

/* NAN unless it is a number that a run could have written, so that no later sum or ratio overflows. */
double signed_figure(const json_t *object, const struct result_field *field);

/* As signed_figure, but a negative number is NAN too. */
double figure(const json_t *object, const struct result_field *field);

/* "1,234.5" */
const char *number_text(struct arena *arena, double value, int decimals);

/* How many an offered rate has: none for 1000, and two for 29.97. */
int rate_decimals(double hertz);

/* "3 subscribers" */
const char *count_text(struct arena *arena, double count, const char *noun);

/* "8 KiB" */
const char *size_text(struct arena *arena, double bytes);

/* Three digits and a unit: "48.8 µs". */
const char *time_text(struct arena *arena, double ns);

/* As time_text, and marked if the samples are too few. */
const char *percentile_text(struct arena *arena, const json_t *distribution, const struct result_field *field);

/* The least and greatest of some figures. */
struct range {
    double low, high;
};

#define EMPTY_RANGE ((struct range){NAN, NAN})

static inline void range_include(struct range *range, double value)
{
    *range = (struct range){fmin(range->low, value), fmax(range->high, value)};
}

/* Over the `repetitions` of a row or a search. With a NULL `distribution`, the field is the repetition's own. */
struct range repetition_range(const json_t *row, const struct result_field *distribution,
                              const struct result_field *field);
bool repetition_is_thin(const json_t *row, const struct result_field *distribution, const struct result_field *field);
