#include "results/html/plots/axis.h"

static const double round_steps[] = {1, 2, 5};

/* The round numbers ..., 0.5, 1, 2, 5, 10, ... by their position, where 1 is at 0. */
static double round_number(int position)
{
    int decade = (int)floor(position / 3.0);
    return round_steps[position - 3 * decade] * pow(10, decade);
}

static int position_above(double value)
{
    int position = 3 * (int)floor(log10(value));
    while (round_number(position) < value * (1 - 1e-9))
        position++;
    return position;
}

static void add_tick(struct axis *axis, double value)
{
    if (axis->tick_count < MOST_TICKS)
        axis->ticks[axis->tick_count++] = value;
}

struct axis axis_from_zero(enum quantity quantity, double high)
{
    high = fmax(high, 1);
    double step = round_number(position_above(high / 5));
    int steps = (int)ceil(high / step);
    struct axis axis = {quantity, false, {0, steps * step}};
    for (int i = 0; i <= steps; i++)
        add_tick(&axis, i * step);
    return axis;
}

struct axis axis_of_duration(double high)
{
    struct axis axis = axis_from_zero(QUANTITY_TIME, high);
    if (high >= 1 && axis.range.high > high) {
        axis.range.high = high;
        axis.tick_count--;
    }
    return axis;
}

struct axis axis_logarithmic(enum quantity quantity, struct range range, int most_steps)
{
    int low = position_above(fmax(range.low, 1) * (1 + 1e-6)) - 1, high = position_above(fmax(range.high, 1));
    high += high == low;
    struct axis axis = {quantity, true, {round_number(low), round_number(high)}};
    int stride = high - low <= most_steps ? 1 : 3 * ((high - low) / 18 + 1);
    for (int position = low; position <= high; position++)
        if (position % stride == 0)
            add_tick(&axis, round_number(position));
    return axis;
}

struct axis axis_of_nines(double high)
{
    struct axis axis = {QUANTITY_NINES, false, {log10(2), fmax(high, 1)}};
    add_tick(&axis, axis.range.low);
    int most = (int)(axis.range.high + 1e-6);
    for (int nines = 1; nines <= most; nines++)
        if (nines != 5 || most == 5) /* on a phone, 99.999 would touch 99.9999 */
            add_tick(&axis, nines);
    return axis;
}

struct axis axis_of_values(enum quantity quantity, const double *values, size_t count)
{
    const double room_percent = 16;
    struct axis axis = {quantity, true, {values[0], values[count - 1]}};
    add_tick(&axis, values[0]);
    for (size_t i = 1; i < count; i++) {
        double at = axis_percent(&axis, values[i]);
        if (at - axis_percent(&axis, axis.ticks[axis.tick_count - 1]) >= room_percent &&
            (at <= 100 - room_percent || i + 1 == count))
            add_tick(&axis, values[i]);
    }
    return axis;
}

double axis_percent(const struct axis *axis, double value)
{
    struct range range = axis->range;
    if (range.high <= range.low)
        return 50;
    double share = axis->logarithmic ? log(fmax(value, range.low) / range.low) / log(range.high / range.low)
                                     : (value - range.low) / (range.high - range.low);
    return 100 * fmin(fmax(share, 0), 1);
}

static const char *scaled(struct arena *arena, double value, const char *const units[4])
{
    size_t unit = 0;
    for (; value >= 999.9 && unit < 3; unit++)
        value /= 1000;
    return value == 0 ? "0" : say(arena, "%.4g%s", value, units[unit]);
}

const char *axis_label(struct arena *arena, const struct axis *axis, double value)
{
    static const char *const times[] = {" ns", " µs", " ms", " s"}, *const counts[] = {"", "k", "M", "G"};
    if (axis->quantity == QUANTITY_NINES)
        return say(arena, "%g", 100 - 100 * pow(10, -value));
    if (axis->quantity == QUANTITY_SIZE)
        return size_text(arena, value);
    return scaled(arena, value, axis->quantity == QUANTITY_TIME ? times : counts);
}
