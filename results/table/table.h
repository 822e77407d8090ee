/* The table that both formats show. It is filled row by row, and a column that stays empty is left out. */
#pragma once

#include "results/table/figures.h"

enum { GRID_COLUMNS = 32, GRID_NOTES = 8 };

enum tone { TONE_PLAIN, TONE_GOOD, TONE_DOUBT, TONE_BAD };

struct cell {
    const char *text; /* NULL if empty */
    enum tone tone;
};

struct grid_row {
    struct cell cells[GRID_COLUMNS];
    struct grid_row *next;
};

/* Starts zeroed but for the pool and the texts. */
struct grid {
    struct arena *arena;
    const char *title, *caption; /* either may be NULL */
    struct column {
        const char *heading;
        bool numeric, used;
    } columns[GRID_COLUMNS];
    size_t column_count, row_count;
    struct grid_row *first, *last;
    const char *notes[GRID_NOTES];
    size_t note_count;
};

void grid_add_row(struct grid *grid);

/* These fill a cell of the last row. Columns stand in the order in which their headings first come. */
void grid_text(struct grid *grid, const char *heading, const char *text);
void grid_verdict(struct grid *grid, const char *heading, const char *text, enum tone tone);
void grid_number(struct grid *grid, const char *heading, const char *text);

/* Empty if the object lacks the key, and n/a if its value is no figure. */
void grid_figure(struct grid *grid, const char *heading, const json_t *object, const char *key, int decimals);

/* A distribution's figure in microseconds, with a note if it is thin or missing. */
void grid_time(struct grid *grid, const char *heading, const json_t *distribution, const char *key);

/* Marks the first cell of the last row, which is in sight even where the remarks at its end are not. */
void grid_flag_row(struct grid *grid);

/* Each note is shown once. */
void grid_note(struct grid *grid, const char *note);
