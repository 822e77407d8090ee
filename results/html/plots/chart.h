/* Line plots as inline SVG. Positions are percentages and text keeps its size, so one drawing fits any width. */
#pragma once

#include "results/html/plots/axis.h"
#include "results/page/document.h"

/* A line runs through the first level, and bands reach from it to the others. */
enum { LEVELS = 3 };

struct dot {
    double x, y[LEVELS]; /* a dot without y[0] is a gap in its line */
    bool thin[LEVELS];   /* too few samples */
    bool apart;          /* its row is incomplete or overloaded, so no line leads to it */
    bool minor;          /* its marker shows only on hover */
    bool missed;         /* messages missed their deadline here */
    struct range spread; /* of y[0] over repetitions */
    const char *tip;
};

struct line {
    const char *name;
    size_t preferred_style; /* so that a result looks the same in every plot */
    struct dot *dots;       /* by rising x */
    size_t count;
};

struct chart {
    const char *title, *caption, *x_title;
    enum quantity x, y;
    const char *levels[LEVELS]; /* their names; NULL for those that the dots lack */
    struct line *lines;
    size_t count;
};

/* As several plots with the same axes, if one would be crowded; as none, if there is nothing to draw. */
void chart_write(struct document *document, const struct chart *chart);

/* Each line in a small plot of its own, for lines that would cross too often to be told apart. */
void chart_write_apart(struct document *document, const struct chart *chart);

/* Around any plot. A section shows its first few, and folds the others away. */
FILE *figure_begin(struct document *document, const char *title, const char *caption);
void figures_end(struct document *document);
