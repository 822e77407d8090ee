/* The columns of the throughput, market and persistence tables. */
#include "base/number.h"
#include "results/table/columns.h"

#include <inttypes.h>

static const char *offered_messages(const struct cell_input *input)
{
    double offered = get_number(input->row, FIELD_OFFERED_RATE);
    return offered > 0 ? say(input->table->arena, "%s", hertz_label(offered).text) : "max";
}

const struct column size_and_rate_columns[] = {
    {.group = size_column},
    {NULL, "offered", 10, CELL_FORMATTED, .compute = offered_messages},
    {0},
};

const struct column stream_time_columns[] = {
    {NULL, "50%", 8, CELL_STREAM_TIME, .field = FIELD_P50},
    {NULL, "99%", 8, CELL_STREAM_TIME, .field = FIELD_P99},
    {NULL, "max", 8, CELL_STREAM_TIME, .field = FIELD_MAX},
    {0},
};

const struct column market_time_columns[] = {
    {NULL, "timed", 8, CELL_COUNT, .field = FIELD_COUNT},
    {NULL, "ave", 8, CELL_STREAM_TIME, .field = FIELD_MEAN},
    {NULL, "50%", 8, CELL_STREAM_TIME, .field = FIELD_P50},
    {NULL, "90%", 8, CELL_STREAM_TIME, .field = FIELD_P90},
    {NULL, "99%", 8, CELL_STREAM_TIME, .field = FIELD_P99},
    {NULL, "max", 8, CELL_STREAM_TIME, .field = FIELD_MAX},
    {0},
};

const struct column usage_columns[] = {
    {NULL, "cpu %", 6, CELL_NUMBER, .field = FIELD_CPU_PERCENT},
    {NULL, "MB", 6, CELL_NUMBER, .field = FIELD_RESIDENT_BYTES, .unit = 1e6, .decimals = 1},
    {0},
};

static const char *with_trial(const struct cell_input *input, const char *verdict)
{
    bool confirming = text_is(get_text(input->row, FIELD_TRIAL), "confirming");
    return say(input->table->arena, "%s%s", confirming ? "long trial: " : "", verdict);
}

static const char *throughput_verdict(const struct cell_input *input)
{
    return with_trial(input, get_text(input->row, FIELD_REASON));
}

/* With as many decimals as the offered rate has. */
static const char *achieved_messages(const struct cell_input *input)
{
    struct arena *arena = input->table->arena;
    int decimals = rate_decimals(figure(input->row, FIELD_OFFERED_RATE));
    if (input->table->form == FORM_TEXT)
        return say(arena, "%.*f", decimals, get_number(input->row, FIELD_ACHIEVED_RATE));
    return get(input->row, FIELD_ACHIEVED_RATE) ? number_text(arena, figure(input->row, FIELD_ACHIEVED_RATE), decimals)
                                                : "";
}

const struct column throughput_columns[] = {
    {.group = size_and_rate_columns},
    {"Achieved /s", "achieved", 10, CELL_FORMATTED, .compute = achieved_messages},
    {"Mbit/s", "Mbit/s", 9, CELL_NUMBER, .field = FIELD_MEGABITS_PER_SECOND, .decimals = 1},
    {"Seconds", .type = CELL_NUMBER, .field = FIELD_DURATION_NS, .unit = 1e9, .decimals = 2},
    {"Sent", .type = CELL_COUNT, .field = FIELD_SENT},
    {"Received", .type = CELL_COUNT, .field = FIELD_RECEIVED},
    {"Lost", "lost", 9, CELL_COUNT, .field = FIELD_LOST},
    {.group = stream_time_columns, .from = FROM_TIMES},
    {NULL, "verdict", .compute = throughput_verdict, .gap = "  "},
    {"Trial", .field = FIELD_TRIAL},
    {"Verdict"},
    {0},
};

static const char *offered_updates(const struct cell_input *input)
{
    if (json_is_number(get(input->row, FIELD_OFFERED_RATE)))
        return say(input->table->arena, "%" PRIu64, get_count(input->row, FIELD_OFFERED_RATE));
    return text_is(get_text(input->row, FIELD_REASON), "flat out") ? "max" : "-";
}

static const char *market_verdict(const struct cell_input *input)
{
    bool incomplete = json_is_false(get(input->row, FIELD_COMPLETE));
    return with_trial(input, incomplete ? "incomplete" : get_text(input->row, FIELD_REASON));
}

const struct column market_columns[] = {
    {NULL, "phase", -8, .field = FIELD_PHASE},
    {NULL, "seconds", 7, CELL_NUMBER, .field = FIELD_DURATION_NS, .unit = 1e9, .decimals = 2},
    {NULL, "offered", 10, CELL_FORMATTED, .compute = offered_updates},
    {"Achieved /s", .type = CELL_NUMBER, .field = FIELD_ACHIEVED_RATE},
    {"Received /s", "received", 10, CELL_NUMBER, .field = FIELD_UPDATE_RATE},
    {"Mbit/s", .type = CELL_NUMBER, .field = FIELD_MEGABITS_PER_SECOND, .decimals = 1},
    {"Seconds", .type = CELL_NUMBER, .field = FIELD_DURATION_NS, .unit = 1e9, .decimals = 2},
    {"Sent", .type = CELL_COUNT, .field = FIELD_SENT},
    {"Received", .type = CELL_COUNT, .field = FIELD_UPDATES},
    {"Lost", "lost", 7, CELL_COUNT, .field = FIELD_LOST},
    {.group = market_time_columns, .from = FROM_TIMES},
    {NULL, "verdict", .compute = market_verdict, .gap = "  "},
    {"Trial", .field = FIELD_TRIAL},
    {"Verdict"},
    {0},
};

static const char *quorum(const struct cell_input *input)
{
    struct arena *arena = input->table->arena;
    return say(arena, "%s of %s", number_text(arena, figure(input->object, FIELD_QUORUM), 0),
               number_text(arena, figure(input->object, FIELD_STORES_PER_TOPIC), 0));
}

const struct column stability_columns[] = {
    {.group = size_and_rate_columns},
    {"Paced by", .field = FIELD_PACING, .from = FROM_ITEM},
    {"Quorum", .compute = quorum, .from = FROM_ITEM},
    {"Acknowledged from", .field = FIELD_ACKNOWLEDGED_FROM, .from = FROM_ITEM},
    {"Stable /s", "stable/s", 10, CELL_NUMBER, .field = FIELD_STABLE_RATE},
    {.group = stream_time_columns, .from = FROM_TIMES},
    {"Flight", .type = CELL_COUNT, .field = FIELD_FLIGHT_SIZE, .from = FROM_ITEM},
    {"Deepest", .type = CELL_COUNT, .field = FIELD_DEEPEST_FLIGHT},
    {"Out of flight", "out of flight", 13, CELL_COUNT, .field = FIELD_OUT_OF_FLIGHT},
    {0},
};

static const char *store_remark(const struct cell_input *input)
{
    if (!json_is_true(get(input->object, FIELD_CONNECTED)))
        return "away";
    return input->table->form == FORM_PAGE && figure(input->object, FIELD_INTERRUPTIONS) > 0 ? "interrupted" : "";
}

static const struct column store_figures[] = {
    {"Store", "store", 6, CELL_COUNT, .field = FIELD_STORE},
    {"Topic", "topic", 6, CELL_COUNT, .field = FIELD_TOPIC},
    {"Messages /s", "messages/s", 10, CELL_NUMBER, .field = FIELD_MESSAGE_RATE},
    {"Disk MB/s", "disk MB/s", 10, CELL_NUMBER, .field = FIELD_DISK_BYTES_PER_SECOND, .unit = 1e6, .decimals = 1},
    {"Commits", "commits", 10, CELL_COUNT, .field = FIELD_COMMITS},
    {"Memory MB", "memory MB", 10, CELL_NUMBER, .field = FIELD_RESIDENT_BYTES, .unit = 1e6, .decimals = 1},
    {"Remarks", "", .compute = store_remark, .tone = TONE_DOUBT, .gap = "  "},
    {0},
};

const struct column store_columns[] = {
    {.group = size_and_rate_columns},
    {.group = store_figures, .from = FROM_ITEM},
    {0},
};
