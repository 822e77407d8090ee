/* Cells and rows of the plain-text tables. Times are shown in microseconds. */
#pragma once

#include "results/model/result.h"

#include <stdio.h>

struct table {
    FILE *out;
    int decimals;
    bool thin_explained; /* once in a report is enough */
    bool saw_thin;       /* a figure was marked with '*' */
    const char *missing; /* why a figure was shown as n/a; it belongs to the result */
};

/* Enough decimals to show three digits of a typical time. */
int table_decimals_for(double typical_ns);

void table_heading(const struct table *table, const char *text);

/* One figure of a distribution, such as "p50", in a column as wide as a heading. */
void table_figure(struct table *table, const json_t *distribution, const char *key);

/* The classic latency table's columns from stdev to max. */
void table_distribution_headings(const struct table *table);
void table_distribution(struct table *table, const json_t *distribution);

/* Explains the marks that have been used. */
void table_footnotes(struct table *table);
