#include "results/text/persistence_text.h"

#include "results/table/columns.h"

#include <inttypes.h>

static const char *describe_durability(const char *acknowledged_from)
{
    if (text_is(acknowledged_from, "memory"))
        return "in memory";
    return text_is(acknowledged_from, "disk") ? "synced to disk" : "written, but not synced";
}

void persistence_text_heading(FILE *out, const json_t *result)
{
    const json_t *persistence = get(result, "persistence"), *store;
    if (!persistence)
        return;
    fprintf(
        out, "  persisted  %s-paced; stable once %" PRIu64 " of %" PRIu64 " stores have it %s; flight of %" PRIu64 "\n",
        get_text(persistence, "pacing"), get_count(persistence, "quorum"), get_count(persistence, "stores_per_topic"),
        describe_durability(get_text(persistence, "acknowledged_from")), get_count(persistence, "flight_size"));
    size_t i;
    json_array_foreach(get(persistence, "stores"), i, store)
        fprintf(out, "  store %-4" PRIu64 " over TCP to %s: %s (%s)\n", get_count(store, "store"),
                get_text(store, "host"), get_text(store, "folder"), get_text(store, "file_system"));
}

void persistence_text_tables(struct table_printer *printer, const json_t *result)
{
    size_t i, j;
    const json_t *rows = get(result, "rows"), *row, *store, *recovery;
    if (!get(result, "persistence"))
        return;
    fputs("\nFrom send to stable, in µs\n", printer->out);
    print_headings(printer, stability_columns);
    json_array_foreach(rows, i, row)
        print_record(printer, stability_columns, (struct record){row, get(row, "stable_ns")});
    fputs("\nThe stores\n", printer->out);
    print_headings(printer, store_columns);
    json_array_foreach(rows, i, row)
        json_array_foreach(get(row, "stores"), j, store)
            print_record(printer, store_columns, (struct record){row, .item = store});
    json_array_foreach(rows, i, row)
        json_array_foreach(get(row, "recoveries"), j, recovery)
            fprintf(printer->out,
                    "\nSubscriber %" PRIu64 " recovered %" PRIu64
                    " messages from the stores in %.1f ms, %.0f a second.\n",
                    get_count(recovery, "cookie"), get_count(recovery, "recovered"),
                    get_number(recovery, "duration_ns") / 1e6, get_number(recovery, "message_rate"));
}
