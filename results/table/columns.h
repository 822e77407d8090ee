/* The columns of each table that plain text and pages both have. Users' scripts read the plain text, so its headings,
 * widths and order are fixed. A page puts its own columns for the result, size, rate and so on in front. */
#pragma once

#include "results/table/table.h"

/* Groups, for use in other lists. */
extern const struct column size_column[], size_and_rate_columns[];
extern const struct column distribution_columns[]; /* every figure */
extern const struct column stream_time_columns[];  /* median, 99 % and maximum */
extern const struct column market_time_columns[];  /* those, with the count, the mean and 90 % */
extern const struct column usage_columns[];        /* an interval's CPU and memory */

/* These show a record's `times`. A page gives the remarks. */
extern const struct column latency_columns[], other_latency_columns[], derived_columns[];
extern const struct column measured_columns[]; /* the subscriber's cookie is given */

/* `times` is the round trip, and `item` the row's `explain`. */
extern const struct column breakdown_columns[];
extern const struct column typed_breakdown_columns[]; /* plain text only; a page shows the parts that there are */

/* The parts of `explain`, from the lowest layer up. */
enum { PART_COUNT = 5 };
extern const struct column part_columns[PART_COUNT + 1];

/* "12.3 µs (25 %)", or that the part is noise; empty if there is no such part. */
const char *part_text(struct arena *arena, const json_t *part, double median_ns);

/* `times` is the row's latency. A page gives the verdict. */
extern const struct column throughput_columns[], market_columns[];

/* `times` is from send to stable, and `item` the result's `persistence`. */
extern const struct column stability_columns[];

/* `item` is a store. */
extern const struct column store_columns[];
