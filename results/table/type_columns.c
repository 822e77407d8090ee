#include "results/table/type_columns.h"

#include "results/table/columns.h"

bool has_octets(const json_t *row)
{
    return json_is_object(get(row, FIELD_OCTETS));
}

struct record type_record(const json_t *row)
{
    const struct result_field *times = get(row, FIELD_ROUND_TRIP_NS) ? FIELD_ROUND_TRIP_NS : FIELD_LATENCY_NS;
    const json_t *octets = get(row, FIELD_OCTETS);
    return (struct record){row, get(row, times), octets, get(octets, times)};
}

/* NAN if either median is missing. */
static double added_ns(struct record record)
{
    return figure(record.times, FIELD_P50) - figure(record.second_times, FIELD_P50);
}

static bool is_noise(struct record record)
{
    return fabs(added_ns(record)) <= figure(record.item, FIELD_NOISE_NS);
}

static const char *added_cell(const struct cell_input *input)
{
    struct record record = type_record(input->row);
    struct arena *arena = input->table->arena;
    if (isnan(added_ns(record)))
        return "n/a";
    if (is_noise(record))
        return say(arena, "noise %s%.1f", input->table->form == FORM_TEXT ? "+-" : "±",
                   figure(record.item, FIELD_NOISE_NS) / 1000);
    return say(arena, "%+.1f", added_ns(record) / 1000);
}

/* The column's field is a rate of the row, or else the medians are compared. */
static const char *ratio_cell(const struct cell_input *input)
{
    struct record record = type_record(input->row);
    const struct result_field *rate = input->column->field;
    double ratio = rate ? figure(record.row, rate) / figure(record.item, rate)
                        : figure(record.times, FIELD_P50) / figure(record.second_times, FIELD_P50);
    return isfinite(ratio) ? say(input->table->arena, "%.2f", ratio) : "n/a";
}

static const char *condition_cell(const struct cell_input *input)
{
    return say(input->table->arena, "%s%s", get_text(input->row, FIELD_RELIABILITY),
               json_is_true(get(input->row, FIELD_LOADED)) ? ", load" : "");
}

static const struct column sizes[] = {
    {.group = size_column},
    {"Message bytes", "message", 8, CELL_COUNT, .field = FIELD_MESSAGE_BYTES},
    {NULL, "delivery", -17, .compute = condition_cell},
    {NULL, "subs", 4, CELL_COUNT, .field = FIELD_SUBSCRIBER_COUNT},
    {0},
};

const struct column type_latency_columns[] = {
    {.group = sizes},
    {"Type 50 %", "type 50%", 8, CELL_TIME, .field = FIELD_P50, .from = FROM_TIMES, .gap = " | "},
    {"Type 99 %", "99%", 8, CELL_TIME, .field = FIELD_P99, .from = FROM_TIMES},
    {"Octets 50 %", "octets 50%", 10, CELL_TIME, .field = FIELD_P50, .from = FROM_SECOND_TIMES, .gap = " | "},
    {"Octets 99 %", "99%", 8, CELL_TIME, .field = FIELD_P99, .from = FROM_SECOND_TIMES},
    {"Added to the median", "added to 50%", 13, CELL_FORMATTED, .compute = added_cell, .gap = " | "},
    {"Ratio", "ratio", 6, CELL_FORMATTED, .compute = ratio_cell},
    {0},
};

const struct column type_stream_columns[] = {
    {.group = sizes},
    {"Type, a second", "type msg/s", 10, CELL_NUMBER, .field = FIELD_ACHIEVED_RATE, .gap = " | "},
    {"Type 50 %", "50%", 8, CELL_STREAM_TIME, .field = FIELD_P50, .from = FROM_TIMES},
    {"Type lost", "lost", 6, CELL_COUNT, .field = FIELD_LOST},
    {"Octets, a second", "octets msg/s", 12, CELL_NUMBER, .field = FIELD_ACHIEVED_RATE, .from = FROM_ITEM,
     .gap = " | "},
    {"Octets 50 %", "50%", 8, CELL_STREAM_TIME, .field = FIELD_P50, .from = FROM_SECOND_TIMES},
    {"Octets lost", "lost", 6, CELL_COUNT, .field = FIELD_LOST, .from = FROM_ITEM},
    {0},
};

const struct column type_search_columns[] = {
    {.group = sizes},
    {"Type, a second", "type msg/s", 12, CELL_NUMBER, .field = FIELD_MAX_SUSTAINED_RATE, .gap = " | "},
    {"Octets, a second", "octets msg/s", 12, CELL_NUMBER, .field = FIELD_MAX_SUSTAINED_RATE, .from = FROM_ITEM},
    {"Ratio", "ratio", 6, CELL_FORMATTED, .field = FIELD_MAX_SUSTAINED_RATE, .compute = ratio_cell},
    {0},
};

const char *type_summary(struct arena *arena, const json_t *result)
{
    const json_t *type = get(result, FIELD_TYPE), *key;
    const char *grows = get_text(type, FIELD_GROWS), *keys = "";
    size_t i;
    json_array_foreach(get(type, FIELD_KEYS), i, key)
        keys = join(arena, keys, ", ", json_is_string(key) ? json_string_value(key) : "");
    return say(arena, "%s in %s%s%s; %s%s", get_text(type, FIELD_NAME), get_text(type, FIELD_ENCODING),
               keys[0] ? ", keyed by " : "", keys, grows[0] ? "the size grows with " : "it has one size", grows);
}

static const char *latency_answer(struct arena *arena, struct record record)
{
    const char *both = say(arena, "a median round trip takes %s, against %s for plain octets",
                           time_text(arena, figure(record.times, FIELD_P50)),
                           time_text(arena, figure(record.second_times, FIELD_P50)));
    if (is_noise(record))
        return say(arena, "%s; the difference is within the noise", both);
    if (!(added_ns(record) > 0))
        return say(arena, "%s; serialization adds nothing that shows", both);
    return say(arena, "%s; serialization adds %s", both, time_text(arena, added_ns(record)));
}

static const char *stream_answer(struct arena *arena, struct record record)
{
    if (get(record.item, FIELD_MAX_SUSTAINED_RATE))
        return say(arena, "%s messages a second are sustained, against %s of plain octets",
                   number_text(arena, figure(record.row, FIELD_MAX_SUSTAINED_RATE), 0),
                   number_text(arena, figure(record.item, FIELD_MAX_SUSTAINED_RATE), 0));
    return say(arena, "%s messages a second arrive, in a median of %s, against %s in %s for plain octets",
               number_text(arena, figure(record.row, FIELD_ACHIEVED_RATE), 0),
               time_text(arena, figure(record.times, FIELD_P50)),
               number_text(arena, figure(record.item, FIELD_ACHIEVED_RATE), 0),
               time_text(arena, figure(record.second_times, FIELD_P50)));
}

const char *type_answer(struct arena *arena, const json_t *result)
{
    const json_t *rows = get(result, get(result, FIELD_SEARCHES) ? FIELD_SEARCHES : FIELD_ROWS), *row, *last = NULL;
    size_t i;
    json_array_foreach(rows, i, row)
        if (has_octets(row))
            last = row;
    if (!last)
        return "";
    struct record record = type_record(last);
    return say(arena, "With %s at %s bytes%s, %s.", get_text(get(result, FIELD_TYPE), FIELD_NAME),
               number_text(arena, figure(last, FIELD_SIZE_BYTES), 0),
               json_is_true(get(last, FIELD_LOADED)) ? " under load" : "",
               get(last, FIELD_ROUND_TRIP_NS) ? latency_answer(arena, record) : stream_answer(arena, record));
}
