#include "results/text/throughput_text.h"

#include "base/number.h"
#include "results/model/baseline.h"
#include "results/table/columns.h"
#include "results/text/heading.h"
#include "results/text/persistence_text.h"

#include <inttypes.h>
#include <math.h>

static void print_heading(struct throughput_text *text, const json_t *result)
{
    FILE *out = text->table.out;
    const json_t *config = get(result, "config");
    if (text->printing != PRINTING_NOTHING || !result)
        return;
    text->printing = PRINTING_HEADING;
    heading_print_start(out, result);
    if (get_count(config, "tick_rate"))
        fprintf(out, "  stream     bursts on %" PRIu64 " ticks a second", get_count(config, "tick_rate"));
    else
        fputs("  stream     evenly spaced", out);
    if (get_count(config, "pack") > 1)
        fprintf(out, "; packs of %" PRIu64, get_count(config, "pack"));
    if (json_is_true(get(get(result, "path"), "batched")))
        fputs("; the middleware batches what is due together", out);
    static const char *const counts[] = {"publishers", "topics", "instances"};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        if (get_count(config, counts[i]) > 1)
            fprintf(out, "; %" PRIu64 " %s", get_count(config, counts[i]), counts[i]);
    if (get_count(config, "receiver_work"))
        fprintf(out, "; %s of work a message", duration_label(get_count(config, "receiver_work")).text);
    if (get_number(config, "loss") > 0)
        fprintf(out, "; %g %% dropped on purpose", get_number(config, "loss"));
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
    double seconds = fmax(get_number(input->row, "duration_ns") / 1e9, 1e-9);
    return say(input->table->arena, "%.0f", get_number(input->row, input->column->key) / seconds);
}

static const struct column interval_columns[] = {
    {NULL, "time s", 8, CELL_NUMBER, .key = "end_ns", .unit = 1e9, .decimals = 2},
    {NULL, "out/s", 10, CELL_FORMATTED, .key = "sent", .compute = per_second},
    {NULL, "in/s", 10, CELL_FORMATTED, .key = "received", .compute = per_second},
    {NULL, "lost", 8, CELL_NUMBER, .key = "lost"},
    {.group = stream_time_columns, .from = FROM_TIMES},
    {.group = usage_columns},
    {0},
};

static const struct column both_ends_interval_columns[] = {
    {.group = interval_columns},
    {NULL, "sub cpu %", 10, CELL_NUMBER, .key = "subscriber_cpu_percent"},
    {NULL, "MB", 6, CELL_NUMBER, .key = "subscriber_resident_bytes", .unit = 1e6, .decimals = 1},
    {0},
};

void throughput_text_interval(struct throughput_text *text, const json_t *result, const json_t *interval)
{
    FILE *out = text->table.out;
    const struct column *columns =
        get(interval, "subscriber_cpu_percent") ? both_ends_interval_columns : interval_columns;
    print_heading(text, result);
    if (text->printing != PRINTING_INTERVALS) {
        fprintf(out, "\nIntervals; latency in µs is %s\n", explain_method(get_text(interval, "latency_method")));
        print_headings(&text->table, columns);
    }
    text->printing = PRINTING_INTERVALS;
    print_record(&text->table, columns, (struct record){interval, get(interval, "latency_ns")});
    fflush(out);
}

static struct label series_label(const json_t *row)
{
    struct label label;
    TEXT_COPY(label.text, get_text(row, "reliability"));
    if (text_is(get_text(row, "direction"), "to publisher"))
        TEXT_APPEND(label.text, ", from the client");
    else if (get_count(row, "subscriber_count") > 1)
        TEXT_APPEND(label.text, ", at the slowest of %" PRIu64 " subscribers", get_count(row, "subscriber_count"));
    return label;
}

void throughput_text_update(struct throughput_text *text, const json_t *result)
{
    const json_t *rows = get(result, "rows");
    FILE *out = text->table.out;
    for (; text->rows_printed < json_array_size(rows); text->rows_printed++) {
        const json_t *row = json_array_get(rows, text->rows_printed);
        print_heading(text, result);
        if (text->printing != PRINTING_ROWS ||
            !text_is(series_label(row).text, series_label(json_array_get(rows, text->rows_printed - 1)).text)) {
            fprintf(out, "\nMessages a second, %s\nlatency in µs is %s, from when each message was due\n",
                    series_label(row).text, explain_method(get_text(row, "latency_method")));
            print_headings(&text->table, throughput_columns);
        }
        text->printing = PRINTING_ROWS;
        print_record(&text->table, throughput_columns, (struct record){row, get(row, "latency_ns")});
    }
    fflush(out);
}

static const char *longest_burst(const struct cell_input *input)
{
    bool paced = get_count(input->row, "offered_rate") > 0;
    return paced ? say(input->table->arena, "%" PRIu64, get_count(input->row, "longest_burst")) : "-";
}

static const char *deepest_flight(const struct cell_input *input)
{
    uint64_t deepest = get_count(input->row, "deepest_flight");
    return deepest ? say(input->table->arena, "%" PRIu64, deepest) : "-";
}

static void print_sender(struct table_printer *printer, const json_t *rows)
{
    static const struct column columns[] = {
        {.group = size_and_rate_columns},
        {.group = stream_time_columns, .from = FROM_TIMES, .gap = " | "},
        {.group = stream_time_columns, .from = FROM_SECOND_TIMES, .gap = " | "},
        {NULL, "burst", 8, CELL_FORMATTED, .compute = longest_burst, .gap = " | "},
        {NULL, "block", 8, CELL_COUNT, .key = "would_block"},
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
                     (struct record){row, get(row, "service_ns"), .second_times = get(row, "send_call_ns")});
}

static void print_return_legs(FILE *out, const json_t *baseline)
{
    size_t i;
    const json_t *row;
    json_array_foreach(baseline, i, row)
        fprintf(out, "Return leg at %s, %s: %.1f µs, half a one-to-one median; it comes off each probe's round trip.\n",
                size_label(get_count(row, "size_bytes")).text, get_text(row, "reliability"),
                baseline_median_ns(row) / 2000);
}

void throughput_text_finish(struct throughput_text *text, const json_t *result)
{
    throughput_text_update(text, result);
    if (text->rows_printed == 0)
        return;
    FILE *out = text->table.out;
    print_sender(&text->table, get(result, "rows"));
    persistence_text_tables(&text->table, result);
    print_footnotes(&text->table);
    fputc('\n', out);
    print_return_legs(out, get(result, "baseline"));
    size_t i;
    const json_t *search;
    json_array_foreach(get(result, "searches"), i, search)
        if (get_count(search, "max_sustained_rate"))
            fprintf(out, "Highest sustainable rate at %s, %s: %" PRIu64 " messages a second.\n",
                    size_label(get_count(search, "size_bytes")).text, get_text(search, "reliability"),
                    get_count(search, "max_sustained_rate"));
    heading_print_ending(out, result);
    fflush(out);
}
