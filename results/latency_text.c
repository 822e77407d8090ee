#include "results/latency_text.h"

#include "base/text.h"
#include "results/latency_views.h"

#include <inttypes.h>

static void print_heading(FILE *out, const json_t *result)
{
    const json_t *config = get(result, "config"), *path = get(result, "path"), *host = get(result, "host"), *qos;
    size_t i, subscribers = json_array_size(get(result, "subscribers"));
    fprintf(out, "ddsweep latency: 1 publisher, %zu subscriber%s\n", subscribers, plural(subscribers));
    fprintf(out, "  transport  %s: %s", get_text(path, "transport"), get_text(path, "description"));
    if (get(path, "group"))
        fprintf(out, ", to %s", get_text(path, "group"));
    json_array_foreach(get(result, "qos"), i, qos)
        fprintf(out, "\n  %-9s  %s", i ? "" : "QoS", get_text(qos, "summary"));
    fprintf(out, "\n  interface  %s (%s), domain %" PRIu64 "\n", get_text(host, "interface"), get_text(host, "address"),
            get_count(config, "domain_id"));
    fprintf(out, "  wait       %s", get_text(config, "wait"));
    const json_t *cpu;
    json_array_foreach(get(config, "cpus"), i, cpu)
        fprintf(out, "%s%lld", i ? "," : ", on CPUs ", json_integer_value(cpu));
    fprintf(out, "\n  payload    %s%s", json_is_true(get(config, "zero_copy")) ? "loaned, not copied; " : "",
            json_is_true(get(config, "touch")) ? "touched: every byte is written and verified"
                                               : "not touched: only the header is written and read");
    fprintf(out, "\n  samples    %" PRIu64 " a size, after %" PRIu64 " of warm-up", get_count(config, "num_iter"),
            get_count(config, "warmup"));
    if (get_count(config, "rate"))
        fprintf(out, ", paced at %" PRIu64 " a second", get_count(config, "rate"));
    fputc('\n', out);
    fprintf(out, "  path       %s: %s\n", get_text(path, "verdict"), get_text(path, "evidence"));
}

static void print_round_trip(struct table *table, const json_t *row)
{
    fprintf(table->out, "%8" PRIu64 " ", get_count(row, "size_bytes"));
    table_distribution(table, get(row, "round_trip_ns"));
    fprintf(table->out, " %6" PRIu64, get_count(row, "lost"));
    if (json_is_false(get(row, "complete")))
        fprintf(table->out, "  incomplete: %" PRIu64 " sent", get_count(row, "sent"));
    fputc('\n', table->out);
}

void latency_text_update(struct latency_text *text, const json_t *result)
{
    const json_t *rows = get(result, "rows");
    struct table *table = &text->table;
    for (; text->rows_printed < json_array_size(rows); text->rows_printed++) {
        const json_t *row = json_array_get(rows, text->rows_printed);
        if (text->rows_printed == 0) {
            table->decimals = table_decimals_for(get_number(get(row, "round_trip_ns"), "p50"));
            print_heading(table->out, result);
        }
        if (latency_starts_series(rows, text->rows_printed)) {
            table_footnotes(table);
            fprintf(table->out, "\nRound trip in µs, %s%s\n   bytes ", latency_series_label(row).text,
                    get(row, "service_ns") ? "\nfrom when each ping was due" : "");
            table_distribution_headings(table);
            fputs("   lost\n", table->out);
        }
        print_round_trip(table, row);
    }
    fflush(table->out);
}

static void print_irregular_echoes(FILE *out, const json_t *rows)
{
    uint64_t late = 0, duplicates = 0, reordered = 0, would_block = 0;
    size_t i;
    const json_t *row;
    json_array_foreach(rows, i, row) {
        would_block += get_count(row, "would_block");
        late += get_count(row, "late");
        duplicates += get_count(row, "duplicates");
        reordered += get_count(row, "reordered");
    }
    if (would_block)
        fprintf(out, "Pings that found the transport full: %" PRIu64 ".\n", would_block);
    if (late || duplicates || reordered)
        fprintf(out,
                "Echoes: %" PRIu64 " late (timed from their own ping), %" PRIu64 " duplicated, %" PRIu64
                " reordered.\n",
                late, duplicates, reordered);
}

static void print_subscribers(FILE *out, const json_t *subscribers)
{
    size_t i;
    const json_t *subscriber;
    json_array_foreach(subscribers, i, subscriber) {
        fprintf(out, "Subscriber %" PRIu64 " on %s: %" PRIu64 " messages received, %" PRIu64 " lost",
                get_count(subscriber, "cookie"), get_text(subscriber, "host"), get_count(subscriber, "received"),
                get_count(subscriber, "lost"));
        if (json_is_true(get(subscriber, "echo")))
            fprintf(out, ", %" PRIu64 " replies sent", get_count(subscriber, "echoed"));
        fputs(".\n", out);
    }
}

void latency_text_finish(struct latency_text *text, const json_t *result)
{
    latency_text_update(text, result);
    if (text->rows_printed == 0)
        return;
    FILE *out = text->table.out;
    table_footnotes(&text->table);
    latency_print_views(&text->table, result);
    fputc('\n', out);
    print_irregular_echoes(out, get(result, "rows"));
    print_subscribers(out, get(result, "subscribers"));
    if (text_is(get_text(result, "status"), "ok"))
        fputs("Test successful!\n", out);
    else
        fprintf(out, "Test %s: these results are incomplete.\n", get_text(result, "status"));
    const json_t *advice = get(result, "advice");
    if (advice)
        fprintf(out, "\n%s:\n  %s\n", get_text(advice, "text"), get_text(advice, "command"));
    fflush(out);
}
