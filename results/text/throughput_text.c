#include "results/text/throughput_text.h"

#include "base/number.h"
#include "results/model/baseline.h"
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
    return text_is(method, "measured")  ? "one-way, measured on a shared clock"
           : text_is(method, "derived") ? "one-way, derived from echoed probes"
                                        : "the round trip of reflected messages";
}

static void print_latency(struct table *table, const json_t *latency)
{
    if (get_count(latency, "count") == 0) {
        for (int column = 0; column < 3; column++)
            table_heading(table, "-");
        return;
    }
    table->decimals = table_decimals_for(get_number(latency, "p50"));
    table_figure(table, latency, "p50");
    table_figure(table, latency, "p99");
    table_figure(table, latency, "max");
}

void throughput_text_interval(struct throughput_text *text, const json_t *result, const json_t *interval)
{
    FILE *out = text->table.out;
    double seconds = get_number(interval, "duration_ns") / 1e9;
    bool both = get(interval, "subscriber_cpu_percent") != NULL;
    print_heading(text, result);
    if (text->printing != PRINTING_INTERVALS)
        fprintf(out,
                "\nIntervals; latency in µs is %s\n  time s      out/s       in/s     lost       50%%       99%%       "
                "max   cpu %%     MB%s\n",
                explain_method(get_text(interval, "latency_method")), both ? "  sub cpu %     MB" : "");
    text->printing = PRINTING_INTERVALS;
    fprintf(out, "%8.2f %10.0f %10.0f %8.0f ", get_number(interval, "end_ns") / 1e9,
            get_number(interval, "sent") / fmax(seconds, 1e-9), get_number(interval, "received") / fmax(seconds, 1e-9),
            get_number(interval, "lost"));
    print_latency(&text->table, get(interval, "latency_ns"));
    fprintf(out, " %6.0f %6.1f", get_number(interval, "cpu_percent"), get_number(interval, "resident_bytes") / 1e6);
    if (both)
        fprintf(out, " %10.0f %6.1f", get_number(interval, "subscriber_cpu_percent"),
                get_number(interval, "subscriber_resident_bytes") / 1e6);
    fputc('\n', out);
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

static void print_row_start(FILE *out, const json_t *row)
{
    uint64_t offered = get_count(row, "offered_rate");
    fprintf(out, "%8" PRIu64 " %10s", get_count(row, "size_bytes"),
            offered ? number_label(offered, UNIT_COUNT).text : "max");
}

void throughput_text_update(struct throughput_text *text, const json_t *result)
{
    const json_t *rows = get(result, "rows");
    FILE *out = text->table.out;
    for (; text->rows_printed < json_array_size(rows); text->rows_printed++) {
        const json_t *row = json_array_get(rows, text->rows_printed);
        print_heading(text, result);
        if (text->printing != PRINTING_ROWS ||
            !text_is(series_label(row).text, series_label(json_array_get(rows, text->rows_printed - 1)).text))
            fprintf(out,
                    "\nMessages a second, %s\nlatency in µs is %s, from when each message was due\n"
                    "   bytes    offered   achieved    Mbit/s      lost       50%%       99%%       max   verdict\n",
                    series_label(row).text, explain_method(get_text(row, "latency_method")));
        text->printing = PRINTING_ROWS;
        print_row_start(out, row);
        fprintf(out, " %10.0f %9.1f %9" PRIu64 " ", get_number(row, "achieved_rate"),
                get_number(row, "megabits_per_second"), get_count(row, "lost"));
        print_latency(&text->table, get(row, "latency_ns"));
        fprintf(out, "  %s%s\n", text_is(get_text(row, "trial"), "confirming") ? "long trial: " : "",
                get_text(row, "reason"));
    }
    fflush(out);
}

static void print_sender(struct table *table, const json_t *rows)
{
    size_t i;
    const json_t *row;
    fprintf(table->out,
            "\nThe sender, row by row; times in µs\n%19s | %-29s | %-29s |  longest    would  deepest\n   bytes    "
            "offered%s%s |    burst    block   flight\n",
            "", "latency from the actual send", "time in the send call", " |      50%       99%       max ",
            " |      50%       99%       max ");
    json_array_foreach(rows, i, row) {
        print_row_start(table->out, row);
        fputs(" |", table->out);
        print_latency(table, get(row, "service_ns"));
        fputs(" |", table->out);
        print_latency(table, get(row, "send_call_ns"));
        fprintf(table->out, " | %8s %8" PRIu64 " %8s\n",
                get_count(row, "offered_rate") ? number_label(get_count(row, "longest_burst"), UNIT_COUNT).text : "-",
                get_count(row, "would_block"),
                get_count(row, "deepest_flight") ? number_label(get_count(row, "deepest_flight"), UNIT_COUNT).text
                                                 : "-");
    }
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
    table_footnotes(&text->table);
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
