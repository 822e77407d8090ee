#include "results/text/latency_views.h"

#include "results/model/breakdown.h"
#include "results/text/fan_out_views.h"

#include <inttypes.h>

struct label latency_series_label(const json_t *row)
{
    struct label label;
    TEXT_COPY(label.text, get_text(row, "reliability"));
    if (get_count(row, "subscriber_count") > 1)
        TEXT_APPEND(label.text, ", echoed by subscriber %" PRIu64 " of %" PRIu64, get_count(row, "echoer_cookie"),
                    get_count(row, "subscriber_count"));
    return label;
}

bool latency_starts_series(const json_t *rows, size_t index)
{
    return index == 0 || !text_is(latency_series_label(json_array_get(rows, index)).text,
                                  latency_series_label(json_array_get(rows, index - 1)).text);
}

static void print_service(struct table *table, const json_t *rows)
{
    size_t i;
    const json_t *row;
    json_array_foreach(rows, i, row) {
        if (!get(row, "service_ns"))
            return;
        if (latency_starts_series(rows, i)) {
            table_footnotes(table);
            fprintf(table->out,
                    "\nService time in µs, %s\nthe round trip from when each ping was really sent\n   bytes ",
                    latency_series_label(row).text);
            table_distribution_headings(table);
            fputc('\n', table->out);
        }
        fprintf(table->out, "%8" PRIu64 " ", get_count(row, "size_bytes"));
        table_distribution(table, get(row, "service_ns"));
        fputc('\n', table->out);
    }
}

static void print_derived(struct table *table, const json_t *rows)
{
    size_t i;
    const json_t *row;
    json_array_foreach(rows, i, row) {
        bool subtracted = get(row, "return_leg_ns") != NULL;
        if (latency_starts_series(rows, i)) {
            table_footnotes(table);
            fprintf(table->out, "\nOne-way in µs, %s\nderived: %s %s%s\n   bytes ", latency_series_label(row).text,
                    subtracted ? "the" : "half the", get(row, "service_ns") ? "service time" : "round trip",
                    subtracted ? " less the return leg, which is half a one-to-one median" : "");
            table_distribution_headings(table);
            fputs(subtracted ? "   return\n" : "\n", table->out);
        }
        fprintf(table->out, "%8" PRIu64 " ", get_count(row, "size_bytes"));
        table_distribution(table, get(row, "one_way_ns"));
        if (subtracted)
            table_figure(table, row, "return_leg_ns");
        fputc('\n', table->out);
    }
    table_footnotes(table);
}

static const json_t *reliable_twin(const json_t *rows, const json_t *row)
{
    size_t i;
    const json_t *twin;
    json_array_foreach(rows, i, twin)
        if (text_is(get_text(twin, "reliability"), "reliable") &&
            json_equal(get(twin, "size_bytes"), get(row, "size_bytes")) &&
            json_equal(get(twin, "subscriber_count"), get(row, "subscriber_count")) &&
            json_equal(get(twin, "echoer_cookie"), get(row, "echoer_cookie")))
            return twin;
    return NULL;
}

static void print_half(struct table *table, const json_t *row)
{
    fputs(" |", table->out);
    table_figure(table, get(row, "round_trip_ns"), "p50");
    table_figure(table, get(row, "round_trip_ns"), "p99");
    table_figure(table, get(row, "round_trip_ns"), "max");
    fprintf(table->out, " %6" PRIu64, get_count(row, "lost"));
}

static void print_side_by_side(struct table *table, const json_t *rows)
{
    size_t i;
    const json_t *row;
    json_array_foreach(rows, i, row) {
        const json_t *twin = reliable_twin(rows, row);
        if (!twin || twin == row)
            continue;
        if (latency_starts_series(rows, i)) {
            const char *columns = "      50%       99%       max    lost";
            fprintf(table->out, "\nRound trip in µs, side by side%s\n%8s | %-36s | %-36s |  reliable /\n",
                    latency_series_label(row).text + strlen(get_text(row, "reliability")), "", "best-effort",
                    "reliable");
            fprintf(table->out, "   bytes |%s |%s | best-effort 50%%\n", columns, columns);
        }
        fprintf(table->out, "%8" PRIu64, get_count(row, "size_bytes"));
        print_half(table, row);
        print_half(table, twin);
        double best_effort = get_number(get(row, "round_trip_ns"), "p50");
        double reliable = get_number(get(twin, "round_trip_ns"), "p50");
        if (best_effort > 0 && reliable > 0)
            fprintf(table->out, " | %9.2f\n", reliable / best_effort);
        else
            fputs(" |       n/a\n", table->out);
    }
    table_footnotes(table);
}

void latency_print_views(struct table *table, const json_t *result)
{
    const json_t *rows = get(result, "rows");
    print_service(table, rows);
    print_derived(table, rows);
    fan_out_print_measured(table, rows);
    print_side_by_side(table, rows);
    fan_out_print_echoers(table, result);
    fan_out_print_series(table, result);
    breakdown_print(table, result);
}
