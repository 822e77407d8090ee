/* Where values lie along a plot's edge, and which of them are labelled. */
#pragma once

#include "results/table/figures.h"

enum { MOST_TICKS = 12 };

enum quantity { QUANTITY_TIME, QUANTITY_RATE, QUANTITY_SIZE, QUANTITY_COUNT, QUANTITY_NINES };

struct axis {
    enum quantity quantity;
    bool logarithmic;
    struct range range;
    double ticks[MOST_TICKS];
    size_t tick_count;
};

/* Each takes a range that is not empty. Their ticks are few enough for a phone. */
struct axis axis_from_zero(enum quantity quantity, double high);
struct axis axis_logarithmic(enum quantity quantity, struct range range, int most_steps);
struct axis axis_of_duration(double high);
struct axis axis_of_nines(double high);

/* Logarithmic, with ticks at those of the sorted values that have room for one. */
struct axis axis_of_values(enum quantity quantity, const double *values, size_t count);

/* From 0 to 100. */
double axis_percent(const struct axis *axis, double value);

const char *axis_label(struct arena *arena, const struct axis *axis, double value);
