#include "results/text/latency_views.h"

#include "results/model/workload.h"
#include "results/table/columns.h"
#include "results/text/fan_out_views.h"
#include "results/text/type_text.h"

#include <inttypes.h>

struct label latency_series_label(const json_t *row)
{
    struct label label;
    TEXT_COPY(label.text, get_text(row, FIELD_RELIABILITY));
    if (get_count(row, FIELD_SUBSCRIBER_COUNT) > 1)
        TEXT_APPEND(label.text, ", echoed by subscriber %" PRIu64 " of %" PRIu64, get_count(row, FIELD_ECHOER_COOKIE),
                    get_count(row, FIELD_SUBSCRIBER_COUNT));
    if (workload_is_loaded(row))
        TEXT_APPEND(label.text, ", with load");
    return label;
}

bool latency_starts_series(const json_t *rows, size_t index)
{
    return index == 0 || !text_is(latency_series_label(json_array_get(rows, index)).text,
                                  latency_series_label(json_array_get(rows, index - 1)).text);
}

static void print_service(struct table_printer *printer, const json_t *rows)
{
    size_t i;
    const json_t *row;
    json_array_foreach(rows, i, row) {
        if (!get(row, FIELD_SERVICE_NS))
            return;
        if (latency_starts_series(rows, i)) {
            print_footnotes(printer);
            fprintf(printer->out, "\nService time in µs, %s\nthe round trip from when each ping was really sent\n",
                    latency_series_label(row).text);
            print_headings(printer, other_latency_columns);
        }
        print_record(printer, other_latency_columns, (struct record){row, get(row, FIELD_SERVICE_NS)});
    }
}

static void print_derived(struct table_printer *printer, const json_t *rows)
{
    static const struct column return_leg[] = {{NULL, "return", 8, CELL_TIME, .field = FIELD_RETURN_LEG_NS}, {0}};
    size_t i;
    const json_t *row;
    json_array_foreach(rows, i, row) {
        bool subtracted = get(row, FIELD_RETURN_LEG_NS) != NULL;
        struct table table = printer_table(printer, derived_columns);
        if (subtracted)
            table_add_columns(&table, return_leg);
        if (latency_starts_series(rows, i)) {
            const char *from = get(row, FIELD_SERVICE_NS) ? "service time" : "round trip";
            print_footnotes(printer);
            fprintf(printer->out, "\nOne-way in µs, %s\n", latency_series_label(row).text);
            if (subtracted)
                fprintf(printer->out, "derived: the %s less the return leg, which is half a one-to-one median\n", from);
            else
                fprintf(printer->out, "derived: half the %s\n", from);
            print_table_headings(printer, &table, subtracted ? DROP_LAST_SPACE : KEEP_LAST_SPACE);
        }
        table_add_row(&table, (struct record){row, get(row, FIELD_ONE_WAY_NS)});
        print_table_rows(printer, &table);
    }
    print_footnotes(printer);
}

static const json_t *reliable_twin(const json_t *rows, const json_t *row)
{
    size_t i;
    const json_t *twin;
    json_array_foreach(rows, i, twin)
        if (text_is(get_text(twin, FIELD_RELIABILITY), "reliable") &&
            workload_is_loaded(twin) == workload_is_loaded(row) &&
            json_equal(get(twin, FIELD_SIZE_BYTES), get(row, FIELD_SIZE_BYTES)) &&
            json_equal(get(twin, FIELD_SUBSCRIBER_COUNT), get(row, FIELD_SUBSCRIBER_COUNT)) &&
            json_equal(get(twin, FIELD_ECHOER_COOKIE), get(row, FIELD_ECHOER_COOKIE)))
            return twin;
    return NULL;
}

static const char *median_ratio(const struct cell_input *input)
{
    double best_effort = get_number(get(input->row, FIELD_ROUND_TRIP_NS), FIELD_P50);
    double reliable = get_number(input->object, FIELD_P50);
    return best_effort > 0 && reliable > 0 ? say(input->table->arena, "%.2f", reliable / best_effort) : "n/a";
}

static const struct column side_times[] = {
    {NULL, "50%", 8, CELL_TIME, .field = FIELD_P50, .gap = " | "},
    {NULL, "99%", 8, CELL_TIME, .field = FIELD_P99},
    {NULL, "max", 8, CELL_TIME, .field = FIELD_MAX},
    {0},
};

/* The row is the best-effort one, and the item its reliable twin. */
static const struct column side_by_side_columns[] = {
    {.group = size_column},
    {.group = side_times, .from = FROM_TIMES},
    {NULL, "lost", 6, CELL_COUNT, .field = FIELD_LOST},
    {.group = side_times, .from = FROM_SECOND_TIMES},
    {NULL, "lost", 6, CELL_COUNT, .field = FIELD_LOST, .from = FROM_ITEM},
    {NULL, "best-effort 50%", 9, CELL_FORMATTED, .compute = median_ratio, .from = FROM_SECOND_TIMES, .gap = " | "},
    {0},
};

static void print_side_by_side(struct table_printer *printer, const json_t *rows)
{
    size_t i;
    const json_t *row;
    json_array_foreach(rows, i, row) {
        const json_t *twin = reliable_twin(rows, row);
        if (!twin || twin == row)
            continue;
        if (latency_starts_series(rows, i)) {
            fprintf(printer->out, "\nRound trip in µs, side by side%s\n%8s | %-36s | %-36s |  reliable /\n",
                    latency_series_label(row).text + strlen(get_text(row, FIELD_RELIABILITY)), "", "best-effort",
                    "reliable");
            print_headings(printer, side_by_side_columns);
        }
        print_record(printer, side_by_side_columns,
                     (struct record){row, get(row, FIELD_ROUND_TRIP_NS), twin, get(twin, FIELD_ROUND_TRIP_NS)});
    }
    print_footnotes(printer);
}

static void print_breakdown(struct table_printer *printer, const json_t *rows)
{
    enum { PATH_COLUMN = 3 };
    bool any = false;
    size_t i;
    const json_t *row;
    json_array_foreach(rows, i, row) {
        const json_t *parts = get(row, FIELD_EXPLAIN);
        if (!parts)
            continue;
        const struct column *columns =
            get(parts, FIELD_PART_SERIALIZATION) ? typed_breakdown_columns : breakdown_columns;
        if (latency_starts_series(rows, i)) {
            struct table table = printer_table(printer, columns);
            if (text_is(get_text(get(parts, FIELD_PART_PATH), FIELD_TRANSPORT), "ring"))
                table.columns[PATH_COLUMN].text_heading = "memory path";
            fprintf(printer->out, "\nWhere the median round trip goes, in µs, %s\n", latency_series_label(row).text);
            print_table_headings(printer, &table, KEEP_LAST_SPACE);
        }
        print_record(printer, columns, (struct record){row, get(row, FIELD_ROUND_TRIP_NS), parts});
        any = true;
    }
    if (any)
        fputs("  noise: the rounds varied by more than this part   -: there is no such part\n", printer->out);
}

void latency_print_times(struct table_printer *printer, const json_t *result)
{
    const json_t *rows = get(result, FIELD_ROWS);
    print_service(printer, rows);
    print_derived(printer, rows);
    fan_out_print_measured(printer, rows);
}

void latency_print_comparisons(struct table_printer *printer, const json_t *result)
{
    const json_t *rows = get(result, FIELD_ROWS);
    print_side_by_side(printer, rows);
    fan_out_print_echoers(printer, result);
    fan_out_print_series(printer, result);
    type_text_table(printer, result);
    print_breakdown(printer, rows);
}
