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
    const json_t *persistence = get(result, FIELD_PERSISTENCE), *store;
    if (!persistence)
        return;
    fprintf(
        out, "  persisted  %s-paced; stable once %" PRIu64 " of %" PRIu64 " stores have it %s; flight of %" PRIu64 "\n",
        get_text(persistence, FIELD_PACING), get_count(persistence, FIELD_QUORUM),
        get_count(persistence, FIELD_STORES_PER_TOPIC),
        describe_durability(get_text(persistence, FIELD_ACKNOWLEDGED_FROM)), get_count(persistence, FIELD_FLIGHT_SIZE));
    size_t i;
    json_array_foreach(get(persistence, FIELD_STORES), i, store)
        fprintf(out, "  store %-4" PRIu64 " over TCP to %s: %s (%s)\n", get_count(store, FIELD_STORE),
                get_text(store, FIELD_HOST_NAME), get_text(store, FIELD_FOLDER), get_text(store, FIELD_FILE_SYSTEM));
}

void persistence_text_tables(struct table_printer *printer, const json_t *result)
{
    size_t i, j;
    const json_t *rows = get(result, FIELD_ROWS), *row, *store, *recovery;
    if (!get(result, FIELD_PERSISTENCE))
        return;
    fputs("\nFrom send to stable, in µs\n", printer->out);
    print_headings(printer, stability_columns);
    json_array_foreach(rows, i, row)
        print_record(printer, stability_columns, (struct record){row, get(row, FIELD_STABLE_NS)});
    fputs("\nThe stores\n", printer->out);
    print_headings(printer, store_columns);
    json_array_foreach(rows, i, row)
        json_array_foreach(get(row, FIELD_STORES), j, store)
            print_record(printer, store_columns, (struct record){row, .item = store});
    json_array_foreach(rows, i, row)
        json_array_foreach(get(row, FIELD_RECOVERIES), j, recovery)
            fprintf(printer->out,
                    "\nSubscriber %" PRIu64 " recovered %" PRIu64
                    " messages from the stores in %.1f ms, %.0f a second.\n",
                    get_count(recovery, FIELD_COOKIE), get_count(recovery, FIELD_RECOVERED),
                    get_number(recovery, FIELD_DURATION_NS) / 1e6, get_number(recovery, FIELD_MESSAGE_RATE));
}
