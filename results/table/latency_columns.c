/* The columns of the tables of times. */
#include "results/table/columns.h"

#include <inttypes.h>

const struct column size_column[] = {{NULL, "bytes", 8, CELL_COUNT, .field = FIELD_SIZE_BYTES}, {0}};

const struct column distribution_columns[] = {
    {NULL, "stdev", 8, CELL_TIME, .field = FIELD_STDDEV},
    {NULL, "ave", 8, CELL_TIME, .field = FIELD_MEAN},
    {"Min", "min", 8, CELL_TIME, .field = FIELD_MIN},
    {"50 %", "50%", 8, CELL_TIME, .field = FIELD_P50},
    {"90 %", "90%", 8, CELL_TIME, .field = FIELD_P90},
    {"99 %", "99%", 8, CELL_TIME, .field = FIELD_P99},
    {"99.9 %", .type = CELL_TIME, .field = FIELD_P99_9},
    {"99.99 %", "99.99%", 8, CELL_TIME, .field = FIELD_P99_99},
    {"Max", "max", 8, CELL_TIME, .field = FIELD_MAX},
    {"Mean", .type = CELL_TIME, .field = FIELD_MEAN},
    {"St. dev.", .type = CELL_TIME, .field = FIELD_STDDEV},
    {"Samples", .type = CELL_COUNT, .field = FIELD_COUNT},
    {0},
};

static const char *ping_remark(const struct cell_input *input)
{
    if (json_is_false(get(input->row, FIELD_COMPLETE)))
        return say(input->table->arena, "incomplete: %" PRIu64 " sent", get_count(input->row, FIELD_SENT));
    if (get_count(input->row, FIELD_OVERLAPPED))
        return say(input->table->arena, "%" PRIu64 " overlapped", get_count(input->row, FIELD_OVERLAPPED));
    return "";
}

const struct column latency_columns[] = {
    {.group = size_column},
    {.group = distribution_columns, .from = FROM_TIMES},
    {"Lost", "lost", 6, CELL_COUNT, .field = FIELD_LOST},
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
    const char *from = get(input->row, FIELD_SERVICE_NS) ? "service time" : "round trip";
    if (get(input->row, FIELD_RETURN_LEG_NS))
        return say(arena, "%s − %s", from, time_text(arena, figure(input->row, FIELD_RETURN_LEG_NS)));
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
    double ns = signed_figure(part, FIELD_NS);
    if (!json_is_object(part))
        return "";
    if (json_is_true(get(part, FIELD_WITHIN_NOISE)))
        return say(arena, "noise (±%s)", time_text(arena, figure(part, FIELD_NOISE_NS)));
    return say(arena, "%s (%s %%)", time_text(arena, ns), number_text(arena, 100 * ns / median_ns, 0));
}

static const char *part_cell(const struct cell_input *input)
{
    const struct table *table = input->table;
    const json_t *part = get(input->object, input->column->field), *round_trip = get(input->row, FIELD_ROUND_TRIP_NS);
    if (table->form == FORM_PAGE)
        return part_text(table->arena, part, figure(round_trip, FIELD_P50));
    int decimals = table->decimals == 1 ? 2 : table->decimals;
    if (!json_is_object(part))
        return "-";
    if (json_is_true(get(part, FIELD_WITHIN_NOISE)))
        return say(table->arena, "noise +-%.*f", decimals, get_number(part, FIELD_NOISE_NS) / 1000);
    return say(table->arena, "%.*f %3.0f%%", decimals, get_number(part, FIELD_NS) / 1000,
               100 * get_number(part, FIELD_NS) / fmax(get_number(round_trip, FIELD_P50), 1));
}

const struct column part_columns[PART_COUNT + 1] = {
    {"ddsweep", "ddsweep", 15, CELL_FORMATTED, .field = FIELD_PART_DDSWEEP, .compute = part_cell},
    {"Kernel or memory path", "kernel path", 15, CELL_FORMATTED, .field = FIELD_PART_PATH, .compute = part_cell},
    {"Thread wake-up", "thread wake-up", 15, CELL_FORMATTED, .field = FIELD_PART_WAKE_UP, .compute = part_cell},
    {"Middleware", "middleware", 15, CELL_FORMATTED, .field = FIELD_PART_MIDDLEWARE, .compute = part_cell},
    {"Serialization", NULL, 15, CELL_FORMATTED, .field = FIELD_PART_SERIALIZATION, .compute = part_cell},
};

static const char *median_with_unit(const struct cell_input *input)
{
    return percentile_text(input->table->arena, input->object, FIELD_P50);
}

static const char *floor_transport(const struct cell_input *input)
{
    return get_text(get(input->object, FIELD_PATH), FIELD_TRANSPORT);
}

const struct column breakdown_columns[] = {
    {.group = size_column},
    {NULL, "50%", 8, CELL_TIME, .field = FIELD_P50, .from = FROM_TIMES},
    {"Median", .type = CELL_FORMATTED, .compute = median_with_unit, .from = FROM_TIMES},
    {.group = part_columns, .from = FROM_ITEM},
    {"Floor", "floor", .compute = floor_transport, .from = FROM_ITEM, .gap = "  "},
    {0},
};

const struct column typed_breakdown_columns[] = {
    {.group = size_column},
    {NULL, "50%", 8, CELL_TIME, .field = FIELD_P50, .from = FROM_TIMES},
    {.group = part_columns, .from = FROM_ITEM},
    {NULL, "serialization", 15, CELL_FORMATTED, FIELD_PART_SERIALIZATION, part_cell, FROM_ITEM},
    {NULL, "floor", .compute = floor_transport, .from = FROM_ITEM, .gap = "  "},
    {0},
};
