#include "results/text/market_text.h"

#include "results/model/losses.h"
#include "results/table/columns.h"
#include "results/text/heading.h"

#include <inttypes.h>
#include <math.h>

static bool is_consumer(const json_t *result)
{
    return text_is(get_text(result, FIELD_ROLE), "consumer");
}

static void print_heading(struct market_text *text, const json_t *result)
{
    FILE *out = text->table.out;
    const json_t *config = get(result, FIELD_CONFIG);
    if (text->printing != MARKET_NOTHING || !is_consumer(result))
        return;
    text->printing = MARKET_HEADING;
    uint64_t consumers = get(config, CONFIG_CONSUMERS) ? get_count(config, CONFIG_CONSUMERS) : 1,
             hubs = get_count(config, CONFIG_HUBS);
    fprintf(out, "ddsweep market: %" PRIu64 " consumer%s", consumers, plural(consumers));
    if (hubs)
        fprintf(out, ", through %" PRIu64 " hub%s with the cache %s", hubs, plural(hubs),
                get_text(config, CONFIG_CACHE));
    fputs(json_is_true(get(config, CONFIG_NON_INTERACTIVE)) ? ", from a non-interactive provider\n" : "\n", out);
    heading_print_setup(out, result);
    fprintf(out, "  items      %" PRIu64 " of %s, from %s", get_count(config, CONFIG_ITEM_COUNT),
            get_text(config, CONFIG_SERVICE_NAME),
            get_text(config, CONFIG_ITEM_FILE)[0] ? get_text(config, CONFIG_ITEM_FILE) : "the built-in list");
    if (get_count(config, CONFIG_COMMON_ITEM_COUNT))
        fprintf(out, "; %" PRIu64 " on every connection", get_count(config, CONFIG_COMMON_ITEM_COUNT));
    fprintf(out, "\n  content    every field is encoded and decoded%s",
            json_is_true(get(config, CONFIG_VERIFY)) ? ", and checked against the templates" : "");
    if (get_count(config, CONFIG_MAX_PACK_COUNT) > 1)
        fprintf(out, "; packs of up to %" PRIu64, get_count(config, CONFIG_MAX_PACK_COUNT));
    fputc('\n', out);
    heading_print_path(out, result);
}

static const struct column interval_start[] = {
    {NULL, "time s", 8, CELL_NUMBER, .field = FIELD_END_NS, .unit = 1e9, .decimals = 2},
    {NULL, "images", 10, CELL_COUNT, .field = FIELD_IMAGES},
    {NULL, "updates/s", 10, CELL_NUMBER, .field = FIELD_UPDATE_RATE},
    {0},
};

static const struct column consumer_interval_columns[] = {
    {.group = interval_start},
    {NULL, "lost", 9, CELL_COUNT, .field = FIELD_LOST},
    {.group = stream_time_columns, .from = FROM_TIMES},
    {.group = usage_columns},
    {0},
};

static const struct column provider_interval_columns[] = {
    {.group = interval_start},
    {NULL, "requests", 9, CELL_COUNT, .field = FIELD_REQUESTS},
    {NULL, "posts", 10, CELL_COUNT, .field = FIELD_POSTS},
    {.group = usage_columns},
    {0},
};

void market_text_interval(struct market_text *text, const json_t *result, const json_t *interval)
{
    FILE *out = text->table.out;
    const struct column *columns = is_consumer(result) ? consumer_interval_columns : provider_interval_columns;
    print_heading(text, result);
    if (text->printing != MARKET_INTERVALS) {
        if (is_consumer(result))
            fprintf(out, "\nIntervals%s; latency in µs\n",
                    get_count(get(result, FIELD_CONFIG), CONFIG_CONSUMERS) > 1 ? " of consumer 1" : "");
        print_headings(&text->table, columns);
    }
    text->printing = MARKET_INTERVALS;
    print_record(&text->table, columns, (struct record){interval, get(interval, FIELD_LATENCY_NS)});
    fflush(out);
}

static void print_rows(struct market_text *text, const json_t *result)
{
    const json_t *rows = get(result, FIELD_ROWS);
    FILE *out = text->table.out;
    for (; text->rows_printed < json_array_size(rows); text->rows_printed++) {
        const json_t *row = json_array_get(rows, text->rows_printed);
        print_heading(text, result);
        if (text->printing != MARKET_ROWS) {
            fputs("\nUpdates a second, offered by the provider and received by all consumers together\n"
                  "latency in µs is one-way, measured on a shared clock, from when each update was due\n",
                  out);
            print_headings(&text->table, market_columns);
        }
        text->printing = MARKET_ROWS;
        print_record(&text->table, market_columns, (struct record){row, get(row, FIELD_LATENCY_NS)});
    }
    fflush(out);
}

static bool has_many_rates(const json_t *result)
{
    const json_t *config = get(result, FIELD_CONFIG);
    return json_is_true(get(config, CONFIG_FIND_MAX)) || json_array_size(get(config, CONFIG_UPDATE_RATE)) > 1;
}

void market_text_update(struct market_text *text, const json_t *result)
{
    if (has_many_rates(result))
        print_rows(text, result);
}

static const json_t *last_row(const json_t *result, const char *phase)
{
    size_t i;
    const json_t *row, *last = NULL;
    json_array_foreach(get(result, FIELD_ROWS), i, row)
        if (text_is(get_text(row, FIELD_PHASE), phase))
            last = row;
    return last;
}

static void print_other_latencies(struct table_printer *printer, const json_t *result)
{
    static const struct {
        const struct result_field *field;
        const char *name;
    } kinds[] = {
        {.field = FIELD_SERVICE_NS, "updates, from the start of encoding"},
        {.field = FIELD_POST_LATENCY_NS, "posts, there and back"},
        {.field = FIELD_GENERIC_LATENCY_NS, "generic messages to this end"},
        {.field = FIELD_UPSTREAM_GENERIC_LATENCY_NS, "generic messages to the provider"},
    };
    static const struct column columns[] = {
        {NULL, "Other latencies in µs", -35},
        {NULL, "phase", -7, .field = FIELD_PHASE},
        {.group = market_time_columns, .from = FROM_TIMES},
        {0},
    };
    const json_t *steady = has_many_rates(result) ? NULL : last_row(result, "steady");
    struct table table = printer_table(printer, columns);
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const json_t *row = get(steady, kinds[i].field) ? steady : last_row(result, "overall");
        const json_t *latency = get(row, kinds[i].field);
        if (!get_count(latency, FIELD_COUNT) || (i == 0 && has_many_rates(result)))
            continue;
        table_add_row(&table, (struct record){row, latency});
        table_put(&table, kinds[i].name);
    }
    if (table.row_count == 0)
        return;
    fputc('\n', printer->out);
    print_table_headings(printer, &table, DROP_LAST_SPACE);
    print_table_rows(printer, &table);
}

/* The mean over a role's processes, or -1 if there is none. */
static double mean_of(const json_t *processes, const char *role, const struct result_field *field, size_t *count)
{
    size_t i;
    double sum = 0;
    const json_t *process;
    *count = 0;
    json_array_foreach(processes, i, process) {
        if (text_is(get_text(process, FIELD_ROLE), role)) {
            sum += get_number(process, field);
            ++*count;
        }
    }
    return *count ? sum / (double)*count : -1;
}

static void print_processes(struct table_printer *printer, const json_t *result)
{
    static const char *const roles[] = {"provider", "hub", "consumer"};
    static const char *const phases[] = {"startup", "steady", "overall"};
    static const struct column columns[] = {
        {NULL, "CPU in % of a core", -22},
        {NULL, "startup", 8},
        {NULL, "steady", 8},
        {NULL, "overall", 8},
        {NULL, "peak MB", 9},
        {0},
    };
    struct table table = printer_table(printer, columns);
    for (size_t role = 0, count; role < COUNT_OF(roles); role++) {
        double bytes = mean_of(get(result, FIELD_PROCESSES), roles[role], FIELD_MAX_RSS_BYTES, &count);
        if (count == 0)
            continue;
        table_add_empty_row(&table);
        table_put(&table, count > 1 ? say(table.arena, "%s, mean of %zu", roles[role], count) : roles[role]);
        for (size_t phase = 0; phase < COUNT_OF(phases); phase++) {
            const json_t *processes = get(last_row(result, phases[phase]), FIELD_PROCESSES);
            double percent = mean_of(processes, roles[role], FIELD_CPU_PERCENT, &count);
            table_put(&table, percent < 0 ? "-" : say(table.arena, "%.0f", percent));
        }
        table_put(&table, say(table.arena, "%.1f", bytes / 1e6));
    }
    fputc('\n', printer->out);
    print_headings(printer, columns);
    print_table_rows(printer, &table);
}

static void print_totals(FILE *out, const json_t *result, const json_t *overall)
{
    const json_t *images = get(result, FIELD_IMAGE_RETRIEVAL);
    double image_size = get_number(overall, FIELD_IMAGE_BYTES) / fmax(get_number(overall, FIELD_IMAGES), 1);
    double update_size = get_number(overall, FIELD_UPDATE_BYTES) / fmax(get_number(overall, FIELD_UPDATES), 1);
    if (is_consumer(result) && !images)
        fputs("\nImages: n/a\n", out);
    else if (is_consumer(result))
        fprintf(out, "\nImages: %" PRIu64 " of %" PRIu64 " in %.3f s, which is %.0f a second; %.0f B each.\n",
                get_count(images, FIELD_RECEIVED), get_count(images, FIELD_REQUESTED),
                get_number(images, FIELD_SECONDS), get_number(images, FIELD_IMAGE_RATE), image_size);
    if (is_consumer(result)) {
        fprintf(out,
                "Updates: %" PRIu64 " received, %" PRIu64 " lost; %.0f B each. %" PRIu64
                " fields were decoded in all.\n",
                get_count(overall, FIELD_UPDATES), get_count(overall, FIELD_LOST), update_size,
                get_count(result, FIELD_FIELDS_DECODED));
    } else {
        fprintf(out, "\nThe %s took %" PRIu64 " requests, and sent %" PRIu64 " images and %" PRIu64 " updates.\n",
                get_text(result, FIELD_ROLE), get_count(overall, FIELD_REQUESTS), get_count(overall, FIELD_IMAGES),
                get_count(overall, FIELD_UPDATES));
    }
    const json_t *paced = last_row(result, "steady") ? last_row(result, "steady") : overall;
    double seconds = fmax(get_number(paced, FIELD_DURATION_NS) / 1e9, 1e-9);
    if (get_count(overall, FIELD_POSTS))
        fprintf(out, "Posts: %" PRIu64 ", and %" PRIu64 " updates that they caused; %.0f a second, %s.\n",
                get_count(overall, FIELD_POSTS), get_count(overall, FIELD_POSTED_UPDATES),
                get_number(paced, FIELD_POSTS) / seconds, get_text(paced, FIELD_PHASE));
    if (get_count(overall, FIELD_GENERICS_SENT) || get_count(overall, FIELD_GENERICS_RECEIVED))
        fprintf(out, "Generic messages: %" PRIu64 " sent, %" PRIu64 " received; %.0f and %.0f a second, %s.\n",
                get_count(overall, FIELD_GENERICS_SENT), get_count(overall, FIELD_GENERICS_RECEIVED),
                get_number(paced, FIELD_GENERICS_SENT) / seconds, get_number(paced, FIELD_GENERICS_RECEIVED) / seconds,
                get_text(paced, FIELD_PHASE));
    if (get_count(result, FIELD_MAX_SUSTAINED_RATE))
        fprintf(out,
                "Highest sustainable rate: %" PRIu64
                " updates a second, of which the consumers received %.0f a second together.\n",
                get_count(result, FIELD_MAX_SUSTAINED_RATE), get_number(result, FIELD_MAX_DELIVERED_RATE));
}

void market_text_finish(struct market_text *text, const json_t *result)
{
    const json_t *overall = last_row(result, "overall");
    if (!overall)
        return;
    FILE *out = text->table.out;
    if (is_consumer(result))
        print_rows(text, result);
    print_other_latencies(&text->table, result);
    print_footnotes(&text->table);
    if (is_consumer(result))
        print_processes(&text->table, result);
    print_totals(out, result, overall);
    losses_print(out, result);
    fflush(out);
}
