#include "results/text/latency_text.h"

#include "base/number.h"
#include "base/text.h"
#include "results/table/columns.h"
#include "results/text/heading.h"
#include "results/text/latency_views.h"
#include "results/text/workload_text.h"

#include <inttypes.h>

static void print_heading(FILE *out, const json_t *result)
{
    const json_t *config = get(result, FIELD_CONFIG);
    heading_print_start(out, result);
    if (json_is_number(get(config, CONFIG_NUM_ITER)))
        fprintf(out, "  samples    %" PRIu64 " a size", get_count(config, CONFIG_NUM_ITER));
    else if (json_is_number(get(config, CONFIG_RUN_TIME)))
        fprintf(out, "  samples    for %s a size", duration_label(get_count(config, CONFIG_RUN_TIME)).text);
    else
        fputs("  samples    n/a", out);
    fprintf(out, ", after %" PRIu64 " of warm-up", get_count(config, CONFIG_WARMUP));
    if (get_number(config, CONFIG_RATE) > 0)
        fprintf(out, ", paced at %s a second", hertz_label(get_number(config, CONFIG_RATE)).text);
    fputc('\n', out);
    heading_print_path(out, result);
}

void latency_text_update(struct latency_text *text, const json_t *result)
{
    const json_t *rows = get(result, FIELD_ROWS);
    struct table_printer *printer = &text->table;
    for (; text->rows_printed < json_array_size(rows); text->rows_printed++) {
        const json_t *row = json_array_get(rows, text->rows_printed);
        if (text->rows_printed == 0) {
            printer->decimals = table_decimals_for(get_number(get(row, FIELD_ROUND_TRIP_NS), FIELD_P50));
            print_heading(printer->out, result);
        }
        if (latency_starts_series(rows, text->rows_printed)) {
            print_footnotes(printer);
            fprintf(printer->out, "\nRound trip in µs, %s%s\n", latency_series_label(row).text,
                    get(row, FIELD_SERVICE_NS) ? "\nfrom when each ping was due" : "");
            print_headings(printer, latency_columns);
        }
        print_record(printer, latency_columns, (struct record){row, get(row, FIELD_ROUND_TRIP_NS)});
    }
    fflush(printer->out);
}

static void print_irregular_echoes(FILE *out, const json_t *rows)
{
    uint64_t late = 0, duplicates = 0, reordered = 0, would_block = 0, overlapped = 0;
    size_t i;
    const json_t *row;
    json_array_foreach(rows, i, row) {
        would_block += get_count(row, FIELD_WOULD_BLOCK);
        overlapped += get_count(row, FIELD_OVERLAPPED);
        late += get_count(row, FIELD_LATE);
        duplicates += get_count(row, FIELD_DUPLICATES);
        reordered += get_count(row, FIELD_REORDERED);
    }
    if (would_block)
        fprintf(out, "Pings that found the transport full: %" PRIu64 ".\n", would_block);
    if (overlapped)
        fprintf(out, "Timed pings that overlapped an earlier one, and may have waited behind it: %" PRIu64 ".\n",
                overlapped);
    if (late || duplicates || reordered)
        fprintf(out,
                "Echoes: %" PRIu64 " late (timed from their own ping), %" PRIu64 " duplicated, %" PRIu64
                " reordered.\n",
                late, duplicates, reordered);
}

void latency_text_finish(struct latency_text *text, const json_t *result)
{
    latency_text_update(text, result);
    if (text->rows_printed == 0)
        return;
    FILE *out = text->table.out;
    print_footnotes(&text->table);
    latency_print_times(&text->table, result);
    workload_print_cpu(&text->table, result);
    latency_print_comparisons(&text->table, result);
    workload_print_tables(&text->table, result);
    fputc('\n', out);
    print_irregular_echoes(out, get(result, FIELD_ROWS));
    heading_print_ending(out, result);
    fflush(out);
}
