#include "results/export/market_files.h"

#include "base/text.h"

#include <math.h>

bool market_files_open_statistics(struct market_files *files, const char *path, struct error *error)
{
    static const char *const columns[] = {
        [LAYOUT_CONSUMER] = "Latency updates, Latency avg (usec), Latency std dev (usec), Latency max (usec), Latency "
                            "min (usec), Images, "
                            "Update rate (msg/sec), Posting Latency updates, Posting Latency avg (usec), Posting "
                            "Latency std dev (usec), "
                            "Posting Latency max (usec), Posting Latency min (usec), GenMsgs sent, GenMsgs received, "
                            "GenMsg Latencies sent, "
                            "GenMsg latencies received, GenMsg Latency avg (usec), GenMsg Latency std dev (usec), "
                            "GenMsg Latency max (usec), "
                            "GenMsg Latency min (usec), CPU usage (%), Memory (MB)",
        [LAYOUT_PROVIDER] = "Requests received, Images sent, Updates sent, Posts reflected, CPU usage (%), Memory(MB)",
        [LAYOUT_NON_INTERACTIVE] = "Images sent, Updates sent, CPU usage (%), Memory (MB)"};
    if (!output_open(&files->statistics[files->count], path, error))
        return false;
    fprintf(files->statistics[files->count++].file, "UTC, %s\n", columns[files->layout]);
    return true;
}

static void write_column(FILE *file, const json_t *interval, const char *key)
{
    fprintf(file, ", %.0f", get_number(interval, key));
}

static void write_line(const struct market_files *files, FILE *file, const json_t *interval)
{
    eta_start_line(file);
    if (files->layout == LAYOUT_CONSUMER)
        eta_write_latency(file, get(interval, "latency_ns"));
    if (files->layout == LAYOUT_PROVIDER)
        write_column(file, interval, "requests");
    write_column(file, interval, "images");
    write_column(file, interval, files->layout == LAYOUT_CONSUMER ? "update_rate" : "updates");
    if (files->layout == LAYOUT_PROVIDER)
        write_column(file, interval, "posted_updates");
    if (files->layout == LAYOUT_CONSUMER) {
        eta_write_latency(file, get(interval, "post_latency_ns"));
        write_column(file, interval, "generics_sent");
        write_column(file, interval, "generics_received");
        write_column(file, interval, "generics_timed");
        eta_write_latency(file, get(interval, "generic_latency_ns"));
    }
    eta_end_line(file, interval);
}

void market_files_add(struct market_files *files, const json_t *interval)
{
    for (size_t i = 0; i < files->count; i++)
        write_line(files, files->statistics[i].file,
                   files->count > 1 ? json_array_get(get(interval, "threads"), i) : interval);
    eta_usage_add(&files->usage, interval);
}

static void write_inputs(FILE *file, const json_t *config)
{
    static const char *const inputs[][2] = {{"Connection Type", "transport"},
                                            {"Hostname", "peer"},
                                            {"Port", "port"},
                                            {"Service Name", "service_name"},
                                            {"Service ID", "service_id"},
                                            {"Thread List", "threads"},
                                            {"Output Buffers", "output_bufs"},
                                            {"Max Fragment Size", "max_fragment_size"},
                                            {"Send Buffer Size", "send_buf_size"},
                                            {"Recv Buffer Size", "recv_buf_size"},
                                            {"High Water Mark", "high_water_mark"},
                                            {"Interface Name", "nic"},
                                            {"Use Direct Writes", "direct_write"},
                                            {"Item Count", "item_count"},
                                            {"Common Item Count", "common_item_count"},
                                            {"Request Rate", "request_rate"},
                                            {"Request Snapshots", "snapshot"},
                                            {"Update Rate", "update_rate"},
                                            {"Latency Update Rate", "latency_update_rate"},
                                            {"Posting Rate", "posting_rate"},
                                            {"Latency Posting Rate", "posting_latency_rate"},
                                            {"Generic Rate", "generic_msg_rate"},
                                            {"Latency Generic Rate", "generic_msg_latency_rate"},
                                            {"Refresh Burst Size", "refresh_burst_size"},
                                            {"Packing", "max_pack_count"},
                                            {"OpenLimit", "open_limit"},
                                            {"Item File", "item_file"},
                                            {"Data File", "msg_file"},
                                            {"Summary File", "summary_file"},
                                            {"Stats File", "stats_file"},
                                            {"Latency Log File", "latency_file"},
                                            {"Tick Rate", "tick_rate"}};
    fputs("--- TEST INPUTS ---\n\n", file);
    if (get(config, "steady_state_time"))
        fprintf(file, "%22s: %g\n%22s: %g\n", "Steady State Time", get_number(config, "steady_state_time") / 1e9,
                "Delay Steady State Time", get_number(config, "delay_steady_state_calc") / 1e6);
    else
        fprintf(file, "%22s: %g\n", "Run Time", get_number(config, "run_time") / 1e9);
    eta_write_inputs(file, config, inputs, COUNT_OF(inputs));
}

static void write_latency(FILE *file, const char *name, const json_t *latency)
{
    static const char *const figures[][2] = {{"avg", "mean"}, {"std dev", "stddev"}, {"max", "max"}, {"min", "min"}};
    for (size_t i = 0; get_count(latency, "count") && i < COUNT_OF(figures); i++)
        fprintf(file, "  %s %s (usec): %.1f\n", name, figures[i][0], get_number(latency, figures[i][1]) / 1000);
}

static void write_count(FILE *file, const char *name, const json_t *object, const char *key)
{
    fprintf(file, "  %s: %.0f\n", name, get_number(object, key));
}

static void write_consumer(const struct market_files *files, FILE *file, const json_t *result)
{
    size_t i;
    const json_t *row, *overall = NULL;
    json_array_foreach(get(result, "rows"), i, row) {
        overall = text_is(get_text(row, "phase"), "overall") ? row : NULL;
        fprintf(file, "\n%s Statistics:\n  Sampling duration (sec): %.3f\n",
                overall                                     ? "Overall"
                : text_is(get_text(row, "phase"), "steady") ? "Steady State"
                                                            : "Startup State",
                get_number(row, "duration_ns") / 1e9);
        if (!get_count(get(row, "latency_ns"), "count"))
            fputs("  No latency information was received.\n", file);
        write_latency(file, "Latency", get(row, "latency_ns"));
        write_latency(file, "Posting latency", get(row, "post_latency_ns"));
        write_latency(file, "GenMsg latency", get(row, "generic_latency_ns"));
        if (overall)
            eta_write_usage(file, &files->usage);
        else
            write_count(file, "Avg update rate", row, "update_rate");
    }
    fputs("\nTest Statistics:\n", file);
    write_count(file, "Requests sent", overall, "requests");
    write_count(file, "Refreshes received", overall, "images");
    write_count(file, "Updates received", overall, "updates");
    if (get_count(overall, "posts"))
        write_count(file, "Posts sent", overall, "posts");
    if (get_count(overall, "generics_sent") || get_count(overall, "generics_received")) {
        write_count(file, "GenMsgs sent", overall, "generics_sent");
        write_count(file, "GenMsgs received", overall, "generics_received");
    }
    fprintf(file, "  Image retrieval time (sec): %.3f\n", get_number(get(result, "images"), "seconds"));
    write_count(file, "Avg image rate", get(result, "images"), "rate");
    write_count(file, "Avg update rate", overall, "update_rate");
}

static void write_provider(const struct market_files *files, FILE *file, const json_t *overall)
{
    bool interactive = files->layout == LAYOUT_PROVIDER;
    fputs("\nOverall Statistics:\n", file);
    if (interactive) {
        write_count(file, "Image requests received", overall, "requests");
        write_count(file, "Posts received", overall, "posts");
    } else {
        write_count(file, "Images sent", overall, "images");
    }
    write_count(file, "Updates sent", overall, "updates");
    if (interactive)
        write_count(file, "Posts reflected", overall, "posted_updates");
    write_latency(file, "GenMsg latency", get(overall, "generic_latency_ns"));
    eta_write_usage(file, &files->usage);
}

bool market_files_close(struct market_files *files, const char *summary_path, const json_t *result, struct error *error)
{
    bool saved = true, any = files->usage.samples > 0;
    for (size_t i = 0; i < files->count; i++) {
        if (any)
            saved &= output_commit(&files->statistics[i], error);
        else
            output_discard(&files->statistics[i]);
    }
    struct output summary;
    if (!summary_path || !any || !output_open(&summary, summary_path, error))
        return saved && !(summary_path && any);
    write_inputs(summary.file, get(result, "config"));
    fputs("\n--- OVERALL SUMMARY ---\n", summary.file);
    if (files->layout == LAYOUT_CONSUMER)
        write_consumer(files, summary.file, result);
    else
        write_provider(files, summary.file, json_array_get(get(result, "rows"), 0));
    return output_commit(&summary, error) && saved;
}
