#include "results/text/throughput_text.h"

#include "base/number.h"
#include "results/model/baseline.h"
#include "results/model/workload.h"
#include "results/table/columns.h"
#include "results/text/heading.h"
#include "results/text/persistence_text.h"
#include "results/text/type_text.h"
#include "results/text/workload_text.h"

#include <inttypes.h>
#include <math.h>

static void print_heading(struct throughput_text *text, const json_t *result)
{
    FILE *out = text->table.out;
    const json_t *config = get(result, FIELD_CONFIG);
    if (text->printing != PRINTING_NOTHING || !result)
        return;
    text->printing = PRINTING_HEADING;
    heading_print_start(out, result);
    if (get_count(config, CONFIG_TICK_RATE))
        fprintf(out, "  stream     bursts on %" PRIu64 " ticks a second", get_count(config, CONFIG_TICK_RATE));
    else
        fputs("  stream     evenly spaced", out);
    if (get_count(config, CONFIG_PACK) > 1)
        fprintf(out, "; packs of %" PRIu64, get_count(config, CONFIG_PACK));
    if (json_is_true(get(get(result, FIELD_PATH), FIELD_BATCHED)))
        fputs("; the middleware batches what is due together", out);
    static const struct result_field *const counts[] = {CONFIG_PUBLISHERS, CONFIG_TOPICS, CONFIG_INSTANCES};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        if (get_count(config, counts[i]) > 1)
            fprintf(out, "; %" PRIu64 " %s", get_count(config, counts[i]), counts[i]->key);
    if (get_count(config, CONFIG_RECEIVER_WORK))
        fprintf(out, "; %s of work a message", duration_label(get_count(config, CONFIG_RECEIVER_WORK)).text);
    if (get_number(config, CONFIG_LOSS) > 0)
        fprintf(out, "; %g %% dropped on purpose", get_number(config, CONFIG_LOSS));
    fputc('\n', out);
    persistence_text_heading(out, result);
    heading_print_path(out, result);
}

static const char *explain_method(const char *method)
{
    if (text_is(method, "measured"))
        return "one-way, measured on a shared clock";
    if (text_is(method, "derived"))
        return "one-way, derived from echoed probes";
    return "the round trip of reflected messages";
}

static const char *per_second(const struct cell_input *input)
{
    double seconds = fmax(get_number(input->row, FIELD_DURATION_NS) / 1e9, 1e-9);
    return say(input->table->arena, "%.0f", get_number(input->row, input->column->field) / seconds);
}

static const struct column interval_columns[] = {
    {NULL, "time s", 8, CELL_NUMBER, .field = FIELD_END_NS, .unit = 1e9, .decimals = 2},
    {NULL, "out/s", 10, CELL_FORMATTED, .field = FIELD_SENT, .compute = per_second},
    {NULL, "in/s", 10, CELL_FORMATTED, .field = FIELD_RECEIVED, .compute = per_second},
    {NULL, "lost", 8, CELL_NUMBER, .field = FIELD_LOST},
    {.group = stream_time_columns, .from = FROM_TIMES},
    {.group = usage_columns},
    {0},
};

static const struct column both_ends_interval_columns[] = {
    {.group = interval_columns},
    {NULL, "sub cpu %", 10, CELL_NUMBER, .field = FIELD_SUBSCRIBER_CPU_PERCENT},
    {NULL, "MB", 6, CELL_NUMBER, .field = FIELD_SUBSCRIBER_RESIDENT_BYTES, .unit = 1e6, .decimals = 1},
    {0},
};

void throughput_text_interval(struct throughput_text *text, const json_t *result, const json_t *interval)
{
    FILE *out = text->table.out;
    const struct column *columns =
        get(interval, FIELD_SUBSCRIBER_CPU_PERCENT) ? both_ends_interval_columns : interval_columns;
    print_heading(text, result);
    if (text->printing != PRINTING_INTERVALS) {
        fprintf(out, "\nIntervals; latency in µs is %s\n", explain_method(get_text(interval, FIELD_LATENCY_METHOD)));
        print_headings(&text->table, columns);
    }
    text->printing = PRINTING_INTERVALS;
    print_record(&text->table, columns, (struct record){interval, get(interval, FIELD_LATENCY_NS)});
    fflush(out);
}

static struct label series_label(const json_t *row)
{
    struct label label;
    TEXT_COPY(label.text, get_text(row, FIELD_RELIABILITY));
    if (text_is(get_text(row, FIELD_DIRECTION), "to publisher"))
        TEXT_APPEND(label.text, ", from the client");
    else if (get_count(row, FIELD_SUBSCRIBER_COUNT) > 1)
        TEXT_APPEND(label.text, ", at the slowest of %" PRIu64 " subscribers", get_count(row, FIELD_SUBSCRIBER_COUNT));
    if (workload_is_loaded(row))
        TEXT_APPEND(label.text, ", with load");
    return label;
}

void throughput_text_update(struct throughput_text *text, const json_t *result)
{
    const json_t *rows = get(result, FIELD_ROWS);
    FILE *out = text->table.out;
    for (; text->rows_printed < json_array_size(rows); text->rows_printed++) {
        const json_t *row = json_array_get(rows, text->rows_printed);
        print_heading(text, result);
        if (text->printing != PRINTING_ROWS ||
            !text_is(series_label(row).text, series_label(json_array_get(rows, text->rows_printed - 1)).text)) {
            fprintf(out, "\nMessages a second, %s\nlatency in µs is %s, from when each message was due\n",
                    series_label(row).text, explain_method(get_text(row, FIELD_LATENCY_METHOD)));
            print_headings(&text->table, throughput_columns);
        }
        text->printing = PRINTING_ROWS;
        print_record(&text->table, throughput_columns, (struct record){row, get(row, FIELD_LATENCY_NS)});
    }
    fflush(out);
}

static const char *longest_burst(const struct cell_input *input)
{
    bool paced = get_number(input->row, FIELD_OFFERED_RATE) > 0;
    return paced ? say(input->table->arena, "%" PRIu64, get_count(input->row, FIELD_LONGEST_BURST)) : "-";
}

static const char *deepest_flight(const struct cell_input *input)
{
    uint64_t deepest = get_count(input->row, FIELD_DEEPEST_FLIGHT);
    return deepest ? say(input->table->arena, "%" PRIu64, deepest) : "-";
}

static void print_sender(struct table_printer *printer, const json_t *rows)
{
    static const struct column columns[] = {
        {.group = size_and_rate_columns},
        {.group = stream_time_columns, .from = FROM_TIMES, .gap = " | "},
        {.group = stream_time_columns, .from = FROM_SECOND_TIMES, .gap = " | "},
        {NULL, "burst", 8, CELL_FORMATTED, .compute = longest_burst, .gap = " | "},
        {NULL, "block", 8, CELL_COUNT, .field = FIELD_WOULD_BLOCK},
        {NULL, "flight", 8, CELL_FORMATTED, .compute = deepest_flight},
        {0},
    };
    size_t i;
    const json_t *row;
    fprintf(printer->out, "\nThe sender, row by row; times in µs\n%19s | %-29s | %-29s |  longest    would  deepest\n",
            "", "latency from the actual send", "time in the send call");
    print_headings(printer, columns);
    json_array_foreach(rows, i, row)
        print_record(printer, columns,
                     (struct record){row, get(row, FIELD_SERVICE_NS), .second_times = get(row, FIELD_SEND_CALL_NS)});
}

static void print_return_legs(FILE *out, const json_t *baseline)
{
    size_t i;
    const json_t *row;
    json_array_foreach(baseline, i, row)
        fprintf(out, "Return leg at %s, %s: %.1f µs, half a one-to-one median; it comes off each probe's round trip.\n",
                size_label(get_count(row, FIELD_SIZE_BYTES)).text, get_text(row, FIELD_RELIABILITY),
                baseline_median_ns(row) / 2000);
}

void throughput_text_finish(struct throughput_text *text, const json_t *result)
{
    throughput_text_update(text, result);
    if (text->rows_printed == 0)
        return;
    FILE *out = text->table.out;
    print_sender(&text->table, get(result, FIELD_ROWS));
    persistence_text_tables(&text->table, result);
    type_text_table(&text->table, result);
    print_footnotes(&text->table);
    workload_print_cpu(&text->table, result);
    workload_print_tables(&text->table, result);
    fputc('\n', out);
    print_return_legs(out, get(result, FIELD_BASELINE));
    heading_print_ending(out, result);
    fflush(out);
}
