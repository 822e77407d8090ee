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

static void write_column(FILE *file, const json_t *interval, const struct result_field *field)
{
    fprintf(file, ", %.0f", get_number(interval, field));
}

static void write_line(const struct market_files *files, FILE *file, const json_t *interval)
{
    eta_start_line(file);
    if (files->layout == LAYOUT_CONSUMER)
        eta_write_latency(file, get(interval, FIELD_LATENCY_NS));
    if (files->layout == LAYOUT_PROVIDER)
        write_column(file, interval, FIELD_REQUESTS);
    write_column(file, interval, FIELD_IMAGES);
    write_column(file, interval, files->layout == LAYOUT_CONSUMER ? FIELD_UPDATE_RATE : FIELD_UPDATES);
    if (files->layout == LAYOUT_PROVIDER)
        write_column(file, interval, FIELD_POSTED_UPDATES);
    if (files->layout == LAYOUT_CONSUMER) {
        eta_write_latency(file, get(interval, FIELD_POST_LATENCY_NS));
        write_column(file, interval, FIELD_GENERICS_SENT);
        write_column(file, interval, FIELD_GENERICS_RECEIVED);
        write_column(file, interval, FIELD_GENERICS_TIMED);
        eta_write_latency(file, get(interval, FIELD_GENERIC_LATENCY_NS));
    }
    eta_end_line(file, interval);
}

void market_files_add(struct market_files *files, const json_t *interval)
{
    for (size_t i = 0; i < files->count; i++)
        write_line(files, files->statistics[i].file,
                   files->count > 1 ? json_array_get(get(interval, FIELD_THREADS), i) : interval);
    eta_usage_add(&files->usage, interval);
}

static void write_inputs(FILE *file, const json_t *config)
{
    static const struct eta_input inputs[] = {{"Connection Type", CONFIG_TRANSPORT},
                                              {"Hostname", CONFIG_PEER},
                                              {"Port", CONFIG_PORT},
                                              {"Service Name", CONFIG_SERVICE_NAME},
                                              {"Service ID", CONFIG_SERVICE_ID},
                                              {"Thread List", CONFIG_THREADS},
                                              {"Output Buffers", CONFIG_OUTPUT_BUFS},
                                              {"Max Fragment Size", CONFIG_MAX_FRAGMENT_SIZE},
                                              {"Send Buffer Size", CONFIG_SEND_BUF_SIZE},
                                              {"Recv Buffer Size", CONFIG_RECV_BUF_SIZE},
                                              {"High Water Mark", CONFIG_HIGH_WATER_MARK},
                                              {"Interface Name", CONFIG_NIC},
                                              {"Use Direct Writes", CONFIG_DIRECT_WRITE},
                                              {"Item Count", CONFIG_ITEM_COUNT},
                                              {"Common Item Count", CONFIG_COMMON_ITEM_COUNT},
                                              {"Request Rate", CONFIG_REQUEST_RATE},
                                              {"Request Snapshots", CONFIG_SNAPSHOT},
                                              {"Update Rate", CONFIG_UPDATE_RATE},
                                              {"Latency Update Rate", CONFIG_LATENCY_UPDATE_RATE},
                                              {"Posting Rate", CONFIG_POSTING_RATE},
                                              {"Latency Posting Rate", CONFIG_POSTING_LATENCY_RATE},
                                              {"Generic Rate", CONFIG_GENERIC_MSG_RATE},
                                              {"Latency Generic Rate", CONFIG_GENERIC_MSG_LATENCY_RATE},
                                              {"Refresh Burst Size", CONFIG_REFRESH_BURST_SIZE},
                                              {"Packing", CONFIG_MAX_PACK_COUNT},
                                              {"OpenLimit", CONFIG_OPEN_LIMIT},
                                              {"Item File", CONFIG_ITEM_FILE},
                                              {"Data File", CONFIG_MSG_FILE},
                                              {"Summary File", CONFIG_SUMMARY_FILE},
                                              {"Stats File", CONFIG_STATS_FILE},
                                              {"Latency Log File", CONFIG_LATENCY_FILE},
                                              {"Tick Rate", CONFIG_TICK_RATE}};
    fputs("--- TEST INPUTS ---\n\n", file);
    if (get(config, CONFIG_STEADY_STATE_TIME))
        fprintf(file, "%22s: %g\n%22s: %g\n", "Steady State Time", get_number(config, CONFIG_STEADY_STATE_TIME) / 1e9,
                "Delay Steady State Time", get_number(config, CONFIG_DELAY_STEADY_STATE_CALC) / 1e6);
    else
        fprintf(file, "%22s: %g\n", "Run Time", get_number(config, CONFIG_RUN_TIME) / 1e9);
    eta_write_inputs(file, config, inputs, COUNT_OF(inputs));
}

static void write_latency(FILE *file, const char *name, const json_t *latency)
{
    static const struct {
        const char *label;
        const struct result_field *field;
    } figures[] = {{"avg", FIELD_MEAN}, {"std dev", FIELD_STDDEV}, {"max", FIELD_MAX}, {"min", FIELD_MIN}};
    for (size_t i = 0; get_count(latency, FIELD_COUNT) && i < COUNT_OF(figures); i++)
        fprintf(file, "  %s %s (usec): %.1f\n", name, figures[i].label, get_number(latency, figures[i].field) / 1000);
}

static void write_count(FILE *file, const char *name, const json_t *object, const struct result_field *field)
{
    fprintf(file, "  %s: %.0f\n", name, get_number(object, field));
}

static const char *phase_title(const char *phase)
{
    if (text_is(phase, "overall"))
        return "Overall";
    return text_is(phase, "steady") ? "Steady State" : "Startup State";
}

static void write_consumer(const struct market_files *files, FILE *file, const json_t *result)
{
    size_t i;
    const json_t *row, *overall = NULL;
    json_array_foreach(get(result, FIELD_ROWS), i, row) {
        overall = text_is(get_text(row, FIELD_PHASE), "overall") ? row : NULL;
        fprintf(file, "\n%s Statistics:\n  Sampling duration (sec): %.3f\n", phase_title(get_text(row, FIELD_PHASE)),
                get_number(row, FIELD_DURATION_NS) / 1e9);
        if (!get_count(get(row, FIELD_LATENCY_NS), FIELD_COUNT))
            fputs("  No latency information was received.\n", file);
        write_latency(file, "Latency", get(row, FIELD_LATENCY_NS));
        write_latency(file, "Posting latency", get(row, FIELD_POST_LATENCY_NS));
        write_latency(file, "GenMsg latency", get(row, FIELD_GENERIC_LATENCY_NS));
        if (overall)
            eta_write_usage(file, &files->usage);
        else
            write_count(file, "Avg update rate", row, FIELD_UPDATE_RATE);
    }
    fputs("\nTest Statistics:\n", file);
    write_count(file, "Requests sent", overall, FIELD_REQUESTS);
    write_count(file, "Refreshes received", overall, FIELD_IMAGES);
    write_count(file, "Updates received", overall, FIELD_UPDATES);
    if (get_count(overall, FIELD_POSTS))
        write_count(file, "Posts sent", overall, FIELD_POSTS);
    if (get_count(overall, FIELD_GENERICS_SENT) || get_count(overall, FIELD_GENERICS_RECEIVED)) {
        write_count(file, "GenMsgs sent", overall, FIELD_GENERICS_SENT);
        write_count(file, "GenMsgs received", overall, FIELD_GENERICS_RECEIVED);
    }
    fprintf(file, "  Image retrieval time (sec): %.3f\n",
            get_number(get(result, FIELD_IMAGE_RETRIEVAL), FIELD_SECONDS));
    write_count(file, "Avg image rate", get(result, FIELD_IMAGE_RETRIEVAL), FIELD_IMAGE_RATE);
    write_count(file, "Avg update rate", overall, FIELD_UPDATE_RATE);
}

static void write_provider(const struct market_files *files, FILE *file, const json_t *overall)
{
    bool interactive = files->layout == LAYOUT_PROVIDER;
    fputs("\nOverall Statistics:\n", file);
    if (interactive) {
        write_count(file, "Image requests received", overall, FIELD_REQUESTS);
        write_count(file, "Posts received", overall, FIELD_POSTS);
    } else {
        write_count(file, "Images sent", overall, FIELD_IMAGES);
    }
    write_count(file, "Updates sent", overall, FIELD_UPDATES);
    if (interactive)
        write_count(file, "Posts reflected", overall, FIELD_POSTED_UPDATES);
    write_latency(file, "GenMsg latency", get(overall, FIELD_GENERIC_LATENCY_NS));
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
    if (!summary_path || !any)
        return saved;
    struct output summary;
    if (!output_open(&summary, summary_path, error))
        return false;
    write_inputs(summary.file, get(result, FIELD_CONFIG));
    fputs("\n--- OVERALL SUMMARY ---\n", summary.file);
    if (files->layout == LAYOUT_CONSUMER)
        write_consumer(files, summary.file, result);
    else
        write_provider(files, summary.file, json_array_get(get(result, FIELD_ROWS), 0));
    return output_commit(&summary, error) && saved;
}
