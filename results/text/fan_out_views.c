#include "results/text/fan_out_views.h"

#include "results/text/latency_views.h"

#include <inttypes.h>

void fan_out_print_measured(struct table *table, const json_t *rows)
{
    size_t i;
    json_t *row, *distribution;
    json_array_foreach(rows, i, row) {
        const char *cookie;
        if (latency_starts_series(rows, i) && json_object_size(get(row, "measured_one_way_ns")) > 0) {
            table_footnotes(table);
            fprintf(table->out, "\nOne-way in µs, %s\nmeasured: on the clock that the ends share%s\n   bytes ",
                    latency_series_label(row).text, get(row, "service_ns") ? ", from when each ping was due" : "");
            table_distribution_headings(table);
            fputs(" cookie\n", table->out);
        }
        json_object_foreach(get(row, "measured_one_way_ns"), cookie, distribution) {
            fprintf(table->out, "%8" PRIu64 " ", get_count(row, "size_bytes"));
            table_distribution(table, distribution);
            fprintf(table->out, " %6s\n", cookie);
        }
    }
    table_footnotes(table);
}

static bool same(const json_t *a, const json_t *b, const char *key)
{
    return json_equal(get(a, key), get(b, key));
}

static double median_of(const json_t *row)
{
    return get_number(get(row, "round_trip_ns"), "p50");
}

static void print_echoer(struct table *table, const json_t *row)
{
    fprintf(table->out, " | %6" PRIu64, get_count(row, "echoer_cookie"));
    table_figure(table, get(row, "round_trip_ns"), "p50");
    table_figure(table, get(row, "round_trip_ns"), "p99");
}

void fan_out_print_echoers(struct table *table, const json_t *result)
{
    if (!get(result, "slowest_echoer"))
        return;
    const json_t *rows = get(result, "rows"), *row, *rival;
    size_t i, j;
    fprintf(table->out, "\nRound trip in µs, by echoer\n%33s | %-26s | slowest\n%8s %12s %11s%s%s\n", "", "fastest",
            "bytes", "reliability", "subscribers", " | cookie      50%       99% ", " | cookie      50%       99%");
    json_array_foreach(rows, i, row) {
        if (get_count(row, "echoer_cookie") != 1)
            continue;
        const json_t *fastest = row, *slowest = row;
        json_array_foreach(rows, j, rival) {
            if (!same(row, rival, "size_bytes") || !same(row, rival, "reliability") ||
                !same(row, rival, "subscriber_count") || median_of(rival) == 0)
                continue;
            fastest = median_of(rival) < median_of(fastest) ? rival : fastest;
            slowest = median_of(rival) > median_of(slowest) ? rival : slowest;
        }
        fprintf(table->out, "%8" PRIu64 " %12s %11" PRIu64, get_count(row, "size_bytes"), get_text(row, "reliability"),
                get_count(row, "subscriber_count"));
        print_echoer(table, fastest);
        print_echoer(table, slowest);
        fputc('\n', table->out);
    }
    table_footnotes(table);
    fprintf(table->out, "Over all sizes, the slowest is subscriber %" PRIu64 ".\n",
            get_count(result, "slowest_echoer"));
}

static void print_fan_out(struct table *table, const json_t *row)
{
    json_t *slowest = NULL, *distribution;
    const char *cookie;
    json_object_foreach(get(row, "measured_one_way_ns"), cookie, distribution)
        if (get_number(distribution, "p50") > get_number(slowest, "p50"))
            slowest = distribution;
    fprintf(table->out, "%8" PRIu64 " %12s %11" PRIu64, get_count(row, "size_bytes"), get_text(row, "reliability"),
            get_count(row, "subscriber_count"));
    const json_t *columns[] = {get(row, "round_trip_ns"), get(row, "one_way_ns"), slowest};
    for (size_t i = 0; i < COUNT_OF(columns) && columns[i]; i++) {
        fputs(" |", table->out);
        table_figure(table, columns[i], "p50");
        table_figure(table, columns[i], "p99");
    }
    fputc('\n', table->out);
}

void fan_out_print_series(struct table *table, const json_t *result)
{
    const json_t *rows = get(result, "rows"), *config = get(result, "config"), *size, *row;
    if (json_array_size(get(config, "subscribers")) < 2)
        return;
    size_t i, j;
    const char *columns = " |      50%       99% ";
    fprintf(table->out,
            "\nLatency against fan-out, in µs\n%33s | %-19s | %-19s | measured, slowest\n%8s %12s %11s%s%s%s\n", "",
            "round trip", "one-way, derived", "bytes", "reliability", "subscribers", columns, columns, columns);
    json_array_foreach(get(config, "sizes"), i, size)
        json_array_foreach(rows, j, row)
            if (json_equal(get(row, "size_bytes"), size) &&
                json_equal(get(row, "echoer_cookie"), get(row, "subscriber_count")))
                print_fan_out(table, row);
    table_footnotes(table);
}
