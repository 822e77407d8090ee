/* The columns of the throughput, market and persistence tables. */
#include "results/table/columns.h"

#include <inttypes.h>

static const char *offered_messages(const struct cell_input *input)
{
    uint64_t offered = get_count(input->row, "offered_rate");
    return offered ? say(input->table->arena, "%" PRIu64, offered) : "max";
}

const struct column size_and_rate_columns[] = {
    {.group = size_column},
    {NULL, "offered", 10, CELL_FORMATTED, .compute = offered_messages},
    {0},
};

const struct column stream_time_columns[] = {
    {NULL, "50%", 8, CELL_STREAM_TIME, .key = "p50"},
    {NULL, "99%", 8, CELL_STREAM_TIME, .key = "p99"},
    {NULL, "max", 8, CELL_STREAM_TIME, .key = "max"},
    {0},
};

const struct column market_time_columns[] = {
    {NULL, "timed", 8, CELL_COUNT, .key = "count"},
    {NULL, "ave", 8, CELL_STREAM_TIME, .key = "mean"},
    {NULL, "50%", 8, CELL_STREAM_TIME, .key = "p50"},
    {NULL, "90%", 8, CELL_STREAM_TIME, .key = "p90"},
    {NULL, "99%", 8, CELL_STREAM_TIME, .key = "p99"},
    {NULL, "max", 8, CELL_STREAM_TIME, .key = "max"},
    {0},
};

const struct column usage_columns[] = {
    {NULL, "cpu %", 6, CELL_NUMBER, .key = "cpu_percent"},
    {NULL, "MB", 6, CELL_NUMBER, .key = "resident_bytes", .unit = 1e6, .decimals = 1},
    {0},
};

static const char *with_trial(const struct cell_input *input, const char *verdict)
{
    bool confirming = text_is(get_text(input->row, "trial"), "confirming");
    return say(input->table->arena, "%s%s", confirming ? "long trial: " : "", verdict);
}

static const char *throughput_verdict(const struct cell_input *input)
{
    return with_trial(input, get_text(input->row, "reason"));
}

const struct column throughput_columns[] = {
    {.group = size_and_rate_columns},
    {"Achieved /s", "achieved", 10, CELL_NUMBER, .key = "achieved_rate"},
    {"Mbit/s", "Mbit/s", 9, CELL_NUMBER, .key = "megabits_per_second", .decimals = 1},
    {"Seconds", .type = CELL_NUMBER, .key = "duration_ns", .unit = 1e9, .decimals = 2},
    {"Sent", .type = CELL_COUNT, .key = "sent"},
    {"Received", .type = CELL_COUNT, .key = "received"},
    {"Lost", "lost", 9, CELL_COUNT, .key = "lost"},
    {.group = stream_time_columns, .from = FROM_TIMES},
    {NULL, "verdict", .compute = throughput_verdict, .gap = "  "},
    {"Trial", .key = "trial"},
    {"Verdict"},
    {0},
};

static const char *offered_updates(const struct cell_input *input)
{
    if (json_is_number(get(input->row, "offered_rate")))
        return say(input->table->arena, "%" PRIu64, get_count(input->row, "offered_rate"));
    return text_is(get_text(input->row, "reason"), "flat out") ? "max" : "-";
}

static const char *market_verdict(const struct cell_input *input)
{
    bool incomplete = json_is_false(get(input->row, "complete"));
    return with_trial(input, incomplete ? "incomplete" : get_text(input->row, "reason"));
}

const struct column market_columns[] = {
    {NULL, "phase", -8, .key = "phase"},
    {NULL, "seconds", 7, CELL_NUMBER, .key = "duration_ns", .unit = 1e9, .decimals = 2},
    {NULL, "offered", 10, CELL_FORMATTED, .compute = offered_updates},
    {"Achieved /s", .type = CELL_NUMBER, .key = "achieved_rate"},
    {"Received /s", "received", 10, CELL_NUMBER, .key = "update_rate"},
    {"Mbit/s", .type = CELL_NUMBER, .key = "megabits_per_second", .decimals = 1},
    {"Seconds", .type = CELL_NUMBER, .key = "duration_ns", .unit = 1e9, .decimals = 2},
    {"Sent", .type = CELL_COUNT, .key = "sent"},
    {"Received", .type = CELL_COUNT, .key = "updates"},
    {"Lost", "lost", 7, CELL_COUNT, .key = "lost"},
    {.group = market_time_columns, .from = FROM_TIMES},
    {NULL, "verdict", .compute = market_verdict, .gap = "  "},
    {"Trial", .key = "trial"},
    {"Verdict"},
    {0},
};

static const char *quorum(const struct cell_input *input)
{
    struct arena *arena = input->table->arena;
    return say(arena, "%s of %s", number_text(arena, figure(input->object, "quorum"), 0),
               number_text(arena, figure(input->object, "stores_per_topic"), 0));
}

const struct column stability_columns[] = {
    {.group = size_and_rate_columns},
    {"Paced by", .key = "pacing", .from = FROM_ITEM},
    {"Quorum", .compute = quorum, .from = FROM_ITEM},
    {"Acknowledged from", .key = "acknowledged_from", .from = FROM_ITEM},
    {"Stable /s", "stable/s", 10, CELL_NUMBER, .key = "stable_rate"},
    {.group = stream_time_columns, .from = FROM_TIMES},
    {"Flight", .type = CELL_COUNT, .key = "flight_size", .from = FROM_ITEM},
    {"Deepest", .type = CELL_COUNT, .key = "deepest_flight"},
    {"Out of flight", "out of flight", 13, CELL_COUNT, .key = "out_of_flight"},
    {0},
};

static const char *store_remark(const struct cell_input *input)
{
    if (!json_is_true(get(input->object, "connected")))
        return "away";
    return input->table->form == FORM_PAGE && figure(input->object, "interruptions") > 0 ? "interrupted" : "";
}

static const struct column store_figures[] = {
    {"Store", "store", 6, CELL_COUNT, .key = "store"},
    {"Topic", "topic", 6, CELL_COUNT, .key = "topic"},
    {"Messages /s", "messages/s", 10, CELL_NUMBER, .key = "message_rate"},
    {"Disk MB/s", "disk MB/s", 10, CELL_NUMBER, .key = "disk_bytes_per_second", .unit = 1e6, .decimals = 1},
    {"Commits", "commits", 10, CELL_COUNT, .key = "commits"},
    {"Memory MB", "memory MB", 10, CELL_NUMBER, .key = "resident_bytes", .unit = 1e6, .decimals = 1},
    {"Remarks", "", .compute = store_remark, .tone = TONE_DOUBT, .gap = "  "},
    {0},
};

const struct column store_columns[] = {
    {.group = size_and_rate_columns},
    {.group = store_figures, .from = FROM_ITEM},
    {0},
};
