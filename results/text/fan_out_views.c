#include "results/text/fan_out_views.h"

#include "results/model/workload.h"
#include "results/table/columns.h"
#include "results/text/latency_views.h"

#include <inttypes.h>

void fan_out_print_measured(struct table_printer *printer, const json_t *rows)
{
    struct table table = printer_table(printer, measured_columns);
    size_t i;
    json_t *row, *distribution;
    json_array_foreach(rows, i, row) {
        const char *cookie;
        if (latency_starts_series(rows, i) && json_object_size(get(row, FIELD_MEASURED_ONE_WAY_NS)) > 0) {
            print_footnotes(printer);
            fprintf(printer->out, "\nOne-way in µs, %s\nmeasured: on the clock that the ends share%s\n",
                    latency_series_label(row).text, get(row, FIELD_SERVICE_NS) ? ", from when each ping was due" : "");
            print_headings(printer, measured_columns);
        }
        json_object_foreach(get(row, FIELD_MEASURED_ONE_WAY_NS), cookie, distribution) {
            table_add_row(&table, (struct record){row, distribution});
            table_put(&table, cookie);
        }
        print_table_rows(printer, &table);
    }
    print_footnotes(printer);
}

static bool same(const json_t *a, const json_t *b, const struct result_field *field)
{
    return json_equal(get(a, field), get(b, field));
}

static double median_of(const json_t *row)
{
    return get_number(get(row, FIELD_ROUND_TRIP_NS), FIELD_P50);
}

static const struct column condition_columns[] = {
    {.group = size_column},
    {NULL, "reliability", 12, .field = FIELD_RELIABILITY},
    {NULL, "subscribers", 11, CELL_COUNT, .field = FIELD_SUBSCRIBER_COUNT},
    {0},
};

static const struct column median_and_tail[] = {
    {NULL, "50%", 8, CELL_TIME, .field = FIELD_P50},
    {NULL, "99%", 8, CELL_TIME, .field = FIELD_P99},
    {0},
};

/* The row is the fastest echoer's, and the item the slowest's. */
static const struct column echoer_columns[] = {
    {.group = condition_columns},
    {NULL, "cookie", 6, CELL_COUNT, .field = FIELD_ECHOER_COOKIE, .gap = " | "},
    {.group = median_and_tail, .from = FROM_TIMES, .gap = " "},
    {NULL, "cookie", 6, CELL_COUNT, .field = FIELD_ECHOER_COOKIE, .from = FROM_ITEM, .gap = " | "},
    {.group = median_and_tail, .from = FROM_SECOND_TIMES, .gap = " "},
    {0},
};

void fan_out_print_echoers(struct table_printer *printer, const json_t *result)
{
    if (!get(result, FIELD_SLOWEST_ECHOER))
        return;
    const json_t *rows = get(result, FIELD_ROWS), *row, *rival;
    size_t i, j;
    struct table table = printer_table(printer, echoer_columns);
    fprintf(printer->out, "\nRound trip in µs, by echoer\n%33s | %-26s | slowest\n", "", "fastest");
    print_table_headings(printer, &table, DROP_LAST_SPACE);
    json_array_foreach(rows, i, row) {
        if (get_count(row, FIELD_ECHOER_COOKIE) != 1)
            continue;
        const json_t *fastest = row, *slowest = row;
        json_array_foreach(rows, j, rival) {
            if (!same(row, rival, FIELD_SIZE_BYTES) || !same(row, rival, FIELD_RELIABILITY) ||
                !same(row, rival, FIELD_SUBSCRIBER_COUNT) || median_of(rival) == 0)
                continue;
            if (median_of(rival) < median_of(fastest))
                fastest = rival;
            if (median_of(rival) > median_of(slowest))
                slowest = rival;
        }
        table_add_row(&table, (struct record){fastest, get(fastest, FIELD_ROUND_TRIP_NS), slowest,
                                              get(slowest, FIELD_ROUND_TRIP_NS)});
    }
    print_table_rows(printer, &table);
    print_footnotes(printer);
    fprintf(printer->out, "Over all sizes, the slowest is subscriber %" PRIu64 ".\n",
            get_count(result, FIELD_SLOWEST_ECHOER));
}

static const struct column fan_out_columns[] = {
    {.group = condition_columns},
    {.group = median_and_tail, .from = FROM_TIMES, .gap = " | "},
    {.group = median_and_tail, .from = FROM_SECOND_TIMES, .gap = " | "},
    {.group = median_and_tail, .from = FROM_THIRD_TIMES, .gap = " | "},
    {0},
};

static void print_fan_out(struct table_printer *printer, const json_t *row)
{
    json_t *slowest = NULL, *distribution;
    const char *cookie;
    json_object_foreach(get(row, FIELD_MEASURED_ONE_WAY_NS), cookie, distribution)
        if (get_number(distribution, FIELD_P50) > get_number(slowest, FIELD_P50))
            slowest = distribution;
    struct record record = {row, get(row, FIELD_ROUND_TRIP_NS), .second_times = get(row, FIELD_ONE_WAY_NS),
                            .third_times = slowest};
    struct table table = printer_table(printer, fan_out_columns);
    /* The line ends before the first distribution that the row lacks. */
    if (!record.times)
        table.column_count -= 6;
    else if (!record.second_times)
        table.column_count -= 4;
    else if (!record.third_times)
        table.column_count -= 2;
    table_add_row(&table, record);
    print_table_rows(printer, &table);
}

void fan_out_print_series(struct table_printer *printer, const json_t *result)
{
    const json_t *rows = get(result, FIELD_ROWS), *config = get(result, FIELD_CONFIG), *size, *row;
    if (json_array_size(get(config, CONFIG_SUBSCRIBERS)) < 2)
        return;
    size_t i, j;
    fprintf(printer->out, "\nLatency against fan-out, in µs\n%33s | %-19s | %-19s | measured, slowest\n", "",
            "round trip", "one-way, derived");
    print_headings(printer, fan_out_columns);
    json_array_foreach(get(config, CONFIG_SIZES), i, size)
        json_array_foreach(rows, j, row)
            if (json_equal(get(row, FIELD_SIZE_BYTES), size) && !workload_is_loaded(row) &&
                json_equal(get(row, FIELD_ECHOER_COOKIE), get(row, FIELD_SUBSCRIBER_COUNT)))
                print_fan_out(printer, row);
    print_footnotes(printer);
}
