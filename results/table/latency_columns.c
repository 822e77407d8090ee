/* The columns of the tables of times. */
#include "results/table/columns.h"

#include <inttypes.h>

const struct column size_column[] = {{NULL, "bytes", 8, CELL_COUNT, .key = "size_bytes"}, {0}};

const struct column distribution_columns[] = {
    {NULL, "stdev", 8, CELL_TIME, .key = "stddev"},
    {NULL, "ave", 8, CELL_TIME, .key = "mean"},
    {"Min", "min", 8, CELL_TIME, .key = "min"},
    {"50 %", "50%", 8, CELL_TIME, .key = "p50"},
    {"90 %", "90%", 8, CELL_TIME, .key = "p90"},
    {"99 %", "99%", 8, CELL_TIME, .key = "p99"},
    {"99.9 %", .type = CELL_TIME, .key = "p99_9"},
    {"99.99 %", "99.99%", 8, CELL_TIME, .key = "p99_99"},
    {"Max", "max", 8, CELL_TIME, .key = "max"},
    {"Mean", .type = CELL_TIME, .key = "mean"},
    {"St. dev.", .type = CELL_TIME, .key = "stddev"},
    {"Samples", .type = CELL_COUNT, .key = "count"},
    {0},
};

static const char *ping_remark(const struct cell_input *input)
{
    if (json_is_false(get(input->row, "complete")))
        return say(input->table->arena, "incomplete: %" PRIu64 " sent", get_count(input->row, "sent"));
    if (get_count(input->row, "overlapped"))
        return say(input->table->arena, "%" PRIu64 " overlapped", get_count(input->row, "overlapped"));
    return "";
}

const struct column latency_columns[] = {
    {.group = size_column},
    {.group = distribution_columns, .from = FROM_TIMES},
    {"Lost", "lost", 6, CELL_COUNT, .key = "lost"},
    {NULL, "", .compute = ping_remark, .gap = "  "},
    {"Remarks"},
    {0},
};

const struct column other_latency_columns[] = {
    {.group = size_column},
    {.group = distribution_columns, .from = FROM_TIMES},
    {"Remarks"},
    {0},
};

const struct column measured_columns[] = {
    {.group = size_column},
    {"Subscriber", .type = CELL_FORMATTED},
    {.group = distribution_columns, .from = FROM_TIMES},
    {NULL, "cookie", 6, CELL_FORMATTED},
    {"Remarks"},
    {0},
};

static const char *derivation(const struct cell_input *input)
{
    struct arena *arena = input->table->arena;
    const char *from = get(input->row, "service_ns") ? "service time" : "round trip";
    if (get(input->row, "return_leg_ns"))
        return say(arena, "%s − %s", from, time_text(arena, figure(input->row, "return_leg_ns")));
    return say(arena, "%s ÷ 2", from);
}

const struct column derived_columns[] = {
    {.group = size_column},
    {.group = distribution_columns, .from = FROM_TIMES},
    {"Derived as", .compute = derivation},
    {"Remarks"},
    {0},
};

const char *part_text(struct arena *arena, const json_t *part, double median_ns)
{
    double ns = signed_figure(part, "ns");
    if (!json_is_object(part))
        return "";
    if (json_is_true(get(part, "within_noise")))
        return say(arena, "noise (±%s)", time_text(arena, figure(part, "noise_ns")));
    return say(arena, "%s (%s %%)", time_text(arena, ns), number_text(arena, 100 * ns / median_ns, 0));
}

static const char *part_cell(const struct cell_input *input)
{
    const struct table *table = input->table;
    const json_t *part = get(input->object, input->column->key), *round_trip = get(input->row, "round_trip_ns");
    if (table->form == FORM_PAGE)
        return part_text(table->arena, part, figure(round_trip, "p50"));
    int decimals = table->decimals == 1 ? 2 : table->decimals;
    if (!json_is_object(part))
        return "-";
    if (json_is_true(get(part, "within_noise")))
        return say(table->arena, "noise +-%.*f", decimals, get_number(part, "noise_ns") / 1000);
    return say(table->arena, "%.*f %3.0f%%", decimals, get_number(part, "ns") / 1000,
               100 * get_number(part, "ns") / fmax(get_number(round_trip, "p50"), 1));
}

const struct column part_columns[PART_COUNT + 1] = {
    {"ddsweep", "ddsweep", 15, CELL_FORMATTED, .key = "ddsweep", .compute = part_cell},
    {"Kernel or memory path", "kernel path", 15, CELL_FORMATTED, .key = "path", .compute = part_cell},
    {"Thread wake-up", "thread wake-up", 15, CELL_FORMATTED, .key = "wake_up", .compute = part_cell},
    {"Middleware", "middleware", 15, CELL_FORMATTED, .key = "middleware", .compute = part_cell},
};

static const char *median_with_unit(const struct cell_input *input)
{
    return percentile_text(input->table->arena, input->object, "p50");
}

static const char *floor_transport(const struct cell_input *input)
{
    return get_text(get(input->object, "path"), "transport");
}

const struct column breakdown_columns[] = {
    {.group = size_column},
    {NULL, "50%", 8, CELL_TIME, .key = "p50", .from = FROM_TIMES},
    {"Median", .type = CELL_FORMATTED, .compute = median_with_unit, .from = FROM_TIMES},
    {.group = part_columns, .from = FROM_ITEM},
    {"Floor", "floor", .compute = floor_transport, .from = FROM_ITEM, .gap = "  "},
    {0},
};
