#include "results/text/persistence_text.h"

#include "base/number.h"

#include <inttypes.h>

void persistence_text_heading(FILE *out, const json_t *result)
{
    const json_t *persistence = get(result, "persistence"), *store;
    const char *from = get_text(persistence, "acknowledged_from");
    if (!persistence)
        return;
    fprintf(
        out, "  persisted  %s-paced; stable once %" PRIu64 " of %" PRIu64 " stores have it %s; flight of %" PRIu64 "\n",
        get_text(persistence, "pacing"), get_count(persistence, "quorum"), get_count(persistence, "stores_per_topic"),
        text_is(from, "memory") ? "in memory"
        : text_is(from, "disk") ? "synced to disk"
                                : "written, but not synced",
        get_count(persistence, "flight_size"));
    size_t i;
    json_array_foreach(get(persistence, "stores"), i, store)
        fprintf(out, "  store %-4" PRIu64 " over TCP to %s: %s (%s)\n", get_count(store, "store"),
                get_text(store, "host"), get_text(store, "folder"), get_text(store, "file_system"));
}

static void print_row_start(FILE *out, const json_t *row)
{
    uint64_t offered = get_count(row, "offered_rate");
    fprintf(out, "%8" PRIu64 " %10s", get_count(row, "size_bytes"),
            offered ? number_label(offered, UNIT_COUNT).text : "max");
}

static void print_stability(struct table *table, const json_t *rows)
{
    static const char *const figures[] = {"p50", "p99", "max"};
    size_t i;
    const json_t *row;
    fputs("\nFrom send to stable, in µs\n   bytes    offered   stable/s       50%       99%       max  out of flight\n",
          table->out);
    json_array_foreach(rows, i, row) {
        const json_t *times = get(row, "stable_ns");
        print_row_start(table->out, row);
        fprintf(table->out, " %10.0f ", get_number(row, "stable_rate"));
        table->decimals = table_decimals_for(get_number(times, "p50"));
        for (size_t figure = 0; figure < COUNT_OF(figures); figure++) {
            if (get_count(times, "count"))
                table_figure(table, times, figures[figure]);
            else
                table_heading(table, "-");
        }
        fprintf(table->out, " %13" PRIu64 "\n", get_count(row, "out_of_flight"));
    }
}

static void print_stores(FILE *out, const json_t *rows)
{
    size_t i, j;
    const json_t *row, *store;
    fputs("\nThe stores\n   bytes    offered  store  topic messages/s  disk MB/s    commits  memory MB\n", out);
    json_array_foreach(rows, i, row) {
        json_array_foreach(get(row, "stores"), j, store) {
            print_row_start(out, row);
            fprintf(out, " %6" PRIu64 " %6" PRIu64 " %10.0f %10.1f %10" PRIu64 " %10.1f%s\n", get_count(store, "store"),
                    get_count(store, "topic"), get_number(store, "message_rate"),
                    get_number(store, "disk_bytes_per_second") / 1e6, get_count(store, "commits"),
                    get_number(store, "resident_bytes") / 1e6, json_is_true(get(store, "connected")) ? "" : "  away");
        }
    }
}

void persistence_text_tables(struct table *table, const json_t *result)
{
    size_t i, j;
    const json_t *rows = get(result, "rows"), *row, *recovery;
    if (!get(result, "persistence"))
        return;
    print_stability(table, rows);
    print_stores(table->out, rows);
    json_array_foreach(rows, i, row)
        json_array_foreach(get(row, "recoveries"), j, recovery)
            fprintf(table->out,
                    "\nSubscriber %" PRIu64 " recovered %" PRIu64
                    " messages from the stores in %.1f ms, %.0f a second.\n",
                    get_count(recovery, "cookie"), get_count(recovery, "recovered"),
                    get_number(recovery, "duration_ns") / 1e6, get_number(recovery, "message_rate"));
}
