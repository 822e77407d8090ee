#include "results/text/market_text.h"

#include "base/number.h"
#include "results/model/losses.h"
#include "results/text/heading.h"

#include <inttypes.h>
#include <math.h>

static bool is_consumer(const json_t *result)
{
    return text_is(get_text(result, "role"), "consumer");
}

static void print_heading(struct market_text *text, const json_t *result)
{
    FILE *out = text->table.out;
    const json_t *config = get(result, "config");
    if (text->printing != MARKET_NOTHING || !is_consumer(result))
        return;
    text->printing = MARKET_HEADING;
    uint64_t consumers = get(config, "consumers") ? get_count(config, "consumers") : 1,
             hubs = get_count(config, "hubs");
    fprintf(out, "ddsweep market: %" PRIu64 " consumer%s", consumers, plural(consumers));
    if (hubs)
        fprintf(out, ", through %" PRIu64 " hub%s with the cache %s", hubs, plural(hubs), get_text(config, "cache"));
    fputs(json_is_true(get(config, "non_interactive")) ? ", from a non-interactive provider\n" : "\n", out);
    heading_print_setup(out, result);
    fprintf(out, "  items      %" PRIu64 " of %s, from %s", get_count(config, "item_count"),
            get_text(config, "service_name"),
            get_text(config, "item_file")[0] ? get_text(config, "item_file") : "the built-in list");
    if (get_count(config, "common_item_count"))
        fprintf(out, "; %" PRIu64 " on every connection", get_count(config, "common_item_count"));
    fprintf(out, "\n  content    every field is encoded and decoded%s",
            json_is_true(get(config, "verify")) ? ", and checked against the templates" : "");
    if (get_count(config, "max_pack_count") > 1)
        fprintf(out, "; packs of up to %" PRIu64, get_count(config, "max_pack_count"));
    fputc('\n', out);
    heading_print_path(out, result);
}

static void print_figures(struct table *table, const json_t *latency, bool all)
{
    static const char *const keys[] = {"mean", "p50", "p90", "p99", "max"};
    table->decimals = table_decimals_for(get_number(latency, "p50"));
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (!all && (i == 0 || i == 2))
            continue;
        if (get_count(latency, "count"))
            table_figure(table, latency, keys[i]);
        else
            table_heading(table, "-");
    }
}

void market_text_interval(struct market_text *text, const json_t *result, const json_t *interval)
{
    FILE *out = text->table.out;
    bool consumer = is_consumer(result);
    print_heading(text, result);
    if (text->printing != MARKET_INTERVALS && consumer)
        fprintf(out,
                "\nIntervals%s; latency in µs\n  time s     images  updates/s      lost       50%%       99%%       "
                "max   cpu %%     MB\n",
                get_count(get(result, "config"), "consumers") > 1 ? " of consumer 1" : "");
    else if (text->printing != MARKET_INTERVALS)
        fputs("  time s     images  updates/s  requests      posts  cpu %     MB\n", out);
    text->printing = MARKET_INTERVALS;
    fprintf(out, "%8.2f %10" PRIu64 " %10.0f %9" PRIu64 " ", get_number(interval, "end_ns") / 1e9,
            get_count(interval, "images"), get_number(interval, "update_rate"),
            get_count(interval, consumer ? "lost" : "requests"));
    if (consumer)
        print_figures(&text->table, get(interval, "latency_ns"), false);
    else
        fprintf(out, "%10" PRIu64, get_count(interval, "posts"));
    fprintf(out, " %6.0f %6.1f\n", get_number(interval, "cpu_percent"), get_number(interval, "resident_bytes") / 1e6);
    fflush(out);
}

static void print_rows(struct market_text *text, const json_t *result)
{
    const json_t *rows = get(result, "rows");
    FILE *out = text->table.out;
    for (; text->rows_printed < json_array_size(rows); text->rows_printed++) {
        const json_t *row = json_array_get(rows, text->rows_printed), *offered = get(row, "offered_rate");
        print_heading(text, result);
        if (text->printing != MARKET_ROWS)
            fputs("\nUpdates a second, offered by the provider and received by all consumers together\n"
                  "latency in µs is one-way, measured on a shared clock, from when each update was due\n"
                  "phase    seconds    offered   received    lost    timed       ave       50%       90%       99%     "
                  "  max   verdict\n",
                  out);
        text->printing = MARKET_ROWS;
        fprintf(out, "%-8s %7.2f %10s %10.0f %7" PRIu64 " %8" PRIu64 " ", get_text(row, "phase"),
                get_number(row, "duration_ns") / 1e9,
                json_is_number(offered) ? number_label(get_count(row, "offered_rate"), UNIT_COUNT).text
                : text_is(get_text(row, "reason"), "flat out") ? "max"
                                                               : "-",
                get_number(row, "update_rate"), get_count(row, "lost"), get_count(get(row, "latency_ns"), "count"));
        print_figures(&text->table, get(row, "latency_ns"), true);
        fprintf(out, "  %s%s\n", text_is(get_text(row, "trial"), "confirming") ? "long trial: " : "",
                json_is_false(get(row, "complete")) ? "incomplete" : get_text(row, "reason"));
    }
    fflush(out);
}

static bool has_many_rates(const json_t *result)
{
    const json_t *config = get(result, "config");
    return json_is_true(get(config, "find_max")) || json_array_size(get(config, "update_rate")) > 1;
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
    json_array_foreach(get(result, "rows"), i, row)
        last = text_is(get_text(row, "phase"), phase) ? row : last;
    return last;
}

static void print_other_latencies(struct table *table, const json_t *result)
{
    static const char *const kinds[][2] = {{"service_ns", "updates, from the start of encoding"},
                                           {"post_latency_ns", "posts, there and back"},
                                           {"generic_latency_ns", "generic messages to this end"},
                                           {"upstream_generic_latency_ns", "generic messages to the provider"}};
    const json_t *steady = has_many_rates(result) ? NULL : last_row(result, "steady");
    bool headed = false;
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const json_t *row = get(steady, kinds[i][0]) ? steady : last_row(result, "overall"),
                     *latency = get(row, kinds[i][0]);
        if (!get_count(latency, "count") || (i == 0 && has_many_rates(result)))
            continue;
        if (!headed)
            fprintf(table->out, "\n%-36s phase      timed       ave       50%%       90%%       99%%       max\n",
                    "Other latencies in µs");
        headed = true;
        fprintf(table->out, "%-35s %-7s %8" PRIu64 " ", kinds[i][1], get_text(row, "phase"),
                get_count(latency, "count"));
        print_figures(table, latency, true);
        fputc('\n', table->out);
    }
}

/* The mean over a role's processes, or -1 if there is none. */
static double mean_of(const json_t *processes, const char *role, const char *key, size_t *count)
{
    size_t i;
    double sum = 0;
    const json_t *process;
    *count = 0;
    json_array_foreach(processes, i, process) {
        if (text_is(get_text(process, "role"), role)) {
            sum += get_number(process, key);
            ++*count;
        }
    }
    return *count ? sum / (double)*count : -1;
}

static void print_processes(FILE *out, const json_t *result)
{
    static const char *const roles[] = {"provider", "hub", "consumer"}, *const phases[] = {"startup", "steady",
                                                                                           "overall"};
    fprintf(out, "\n%-22s  startup   steady  overall   peak MB\n", "CPU in % of a core");
    for (size_t role = 0, count; role < COUNT_OF(roles); role++) {
        double bytes = mean_of(get(result, "processes"), roles[role], "max_rss_bytes", &count);
        if (count == 0)
            continue;
        struct label name;
        TEXT_FORMAT(name.text, count > 1 ? "%s, mean of %zu" : "%s", roles[role], count);
        fprintf(out, "%-22s", name.text);
        for (size_t phase = 0; phase < COUNT_OF(phases); phase++) {
            double percent =
                mean_of(get(last_row(result, phases[phase]), "processes"), roles[role], "cpu_percent", &count);
            if (percent < 0)
                fprintf(out, " %8s", "-");
            else
                fprintf(out, " %8.0f", percent);
        }
        fprintf(out, " %9.1f\n", bytes / 1e6);
    }
}

static void print_totals(FILE *out, const json_t *result, const json_t *overall)
{
    const json_t *images = get(result, "images");
    double image_size = get_number(overall, "image_bytes") / fmax(get_number(overall, "images"), 1);
    double update_size = get_number(overall, "update_bytes") / fmax(get_number(overall, "updates"), 1);
    if (is_consumer(result) && !images)
        fputs("\nImages: n/a\n", out);
    else if (is_consumer(result))
        fprintf(out, "\nImages: %" PRIu64 " of %" PRIu64 " in %.3f s, which is %.0f a second; %.0f B each.\n",
                get_count(images, "received"), get_count(images, "requested"), get_number(images, "seconds"),
                get_number(images, "rate"), image_size);
    if (is_consumer(result)) {
        fprintf(out,
                "Updates: %" PRIu64 " received, %" PRIu64 " lost; %.0f B each. %" PRIu64
                " fields were decoded in all.\n",
                get_count(overall, "updates"), get_count(overall, "lost"), update_size,
                get_count(result, "fields_decoded"));
    } else {
        fprintf(out, "\nThe %s took %" PRIu64 " requests, and sent %" PRIu64 " images and %" PRIu64 " updates.\n",
                get_text(result, "role"), get_count(overall, "requests"), get_count(overall, "images"),
                get_count(overall, "updates"));
    }
    const json_t *paced = last_row(result, "steady") ? last_row(result, "steady") : overall;
    double seconds = fmax(get_number(paced, "duration_ns") / 1e9, 1e-9);
    if (get_count(overall, "posts"))
        fprintf(out, "Posts: %" PRIu64 ", and %" PRIu64 " updates that they caused; %.0f a second, %s.\n",
                get_count(overall, "posts"), get_count(overall, "posted_updates"), get_number(paced, "posts") / seconds,
                get_text(paced, "phase"));
    if (get_count(overall, "generics_sent") || get_count(overall, "generics_received"))
        fprintf(out, "Generic messages: %" PRIu64 " sent, %" PRIu64 " received; %.0f and %.0f a second, %s.\n",
                get_count(overall, "generics_sent"), get_count(overall, "generics_received"),
                get_number(paced, "generics_sent") / seconds, get_number(paced, "generics_received") / seconds,
                get_text(paced, "phase"));
    if (get_count(result, "max_sustained_rate"))
        fprintf(out,
                "Highest sustainable rate: %" PRIu64
                " updates a second, of which the consumers received %.0f a second together.\n",
                get_count(result, "max_sustained_rate"), get_number(result, "max_delivered_rate"));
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
    table_footnotes(&text->table);
    if (is_consumer(result))
        print_processes(out, result);
    print_totals(out, result, overall);
    losses_print(out, result);
    heading_print_outcome(out, result);
    fflush(out);
}
