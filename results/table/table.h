/* The table under plain text, Markdown and HTML: a list of typed columns, rows of cells, and notes. The three renderers
 * are results/text/table_printer.c, results/page/markdown.c and results/html/html.c. */
#pragma once

#include "results/table/figures.h"

enum { MOST_COLUMNS = 32, MOST_NOTES = 8 };

/* A page is Markdown or HTML. */
enum form { FORM_TEXT, FORM_PAGE };

enum tone { TONE_PLAIN, TONE_GOOD, TONE_DOUBT, TONE_BAD };

enum cell_type {
    CELL_WORDS,
    CELL_FORMATTED, /* a number that is already text */
    CELL_COUNT,
    CELL_NUMBER,
    CELL_TIME,        /* nanoseconds, shown as microseconds */
    CELL_STREAM_TIME, /* the same, but in plain text it chooses its own decimals, and is "-" without samples */
};

/* The parts of a result that one table row is read from. */
struct record {
    const json_t *row;
    const json_t *times; /* a distribution */
    const json_t *item;  /* any other object, such as a store */
    const json_t *second_times, *third_times;
};

enum origin { FROM_ROW, FROM_TIMES, FROM_ITEM, FROM_SECOND_TIMES, FROM_THIRD_TIMES };

struct table;
struct column;

struct cell_input {
    const struct table *table;
    const struct column *column;
    const json_t *row;
    const json_t *object; /* the part of the record that the column is read from */
};

/* A cell is computed, or else read from its field, or else given with table_put. A list of columns ends with {0}. */
struct column {
    const char *page_heading, *text_heading; /* a form shows only the columns that have a heading for it */
    int width;                               /* in plain text; a negative one aligns left */
    enum cell_type type;
    const struct result_field *field;
    const char *(*compute)(const struct cell_input *input);
    enum origin from;
    double unit; /* a CELL_NUMBER is divided by it, unless it is 0 */
    int decimals;
    enum tone tone;
    const char *gap; /* what precedes it in plain text, in place of the usual space */

    /* The entry stands for this list. Its `from` holds for the whole list, and its `gap` for the first column. */
    const struct column *group;
};

struct cell {
    const char *text; /* NULL if empty */
    enum tone tone;
    bool thin;           /* a percentile with too few samples behind it */
    const char *missing; /* why a time is n/a; it belongs to the result */
};

struct table_row {
    struct cell cells[MOST_COLUMNS];
    struct table_row *next;
};

struct table {
    struct arena *arena;
    enum form form;
    int decimals;                /* of each CELL_TIME in plain text, so that they line up */
    const char *title, *caption; /* either may be NULL */
    struct column columns[MOST_COLUMNS];
    bool used[MOST_COLUMNS]; /* a page leaves out a column that stays empty */
    size_t column_count, row_count;
    struct table_row *first, *last;
    size_t next_given; /* where table_put goes on in the last row */
    const char *notes[MOST_NOTES];
    size_t note_count;
};

struct table table_new(struct arena *arena, enum form form, const struct column *columns);

/* Before the first row. */
void table_add_columns(struct table *table, const struct column *columns);

void table_add_empty_row(struct table *table);

/* A new row, with the cells that are computed or have a field. */
void table_add_row(struct table *table, struct record record);

/* Fills the last row's next given cell. */
void table_put(struct table *table, const char *text);
void table_put_verdict(struct table *table, const char *text, enum tone tone);

/* Each note is shown once. */
void table_note(struct table *table, const char *note);

/* Enough decimals to show three digits of a typical time in microseconds. */
int table_decimals_for(double typical_ns);
