/* Tables as plain text. Widths are fixed, so each row can be printed as soon as it has been measured. */
#pragma once

#include "results/table/table.h"

#include <stdio.h>

/* Starts zeroed but for `out`. It holds no memory between two tables. */
struct table_printer {
    FILE *out;
    int decimals;        /* of each CELL_TIME */
    bool thin_explained; /* once in a report is enough */
    bool saw_thin;       /* a percentile was marked with '*' for too few samples */
    const char *missing; /* why a time was shown as n/a; it belongs to the result */
    struct arena arena;
};

void print_headings(struct table_printer *printer, const struct column *columns);
void print_record(struct table_printer *printer, const struct column *columns, struct record record);

/* For rows with given cells, or columns that vary. Printing the rows frees them. */
struct table printer_table(struct table_printer *printer, const struct column *columns);
void print_table_rows(struct table_printer *printer, struct table *table);

/* A time's heading is followed by the space in which its cells may have a '*'. Some tables end their line without. */
enum line_end { KEEP_LAST_SPACE, DROP_LAST_SPACE };
void print_table_headings(const struct table_printer *printer, const struct table *table, enum line_end end);

/* Explains the marks that have been used. */
void print_footnotes(struct table_printer *printer);

/* Each character of UTF-8 counts as one. */
int printed_width(const char *text);
