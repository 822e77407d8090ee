#include "results/export/eta_files.h"

#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

bool eta_files_open_statistics(struct eta_files *files, const char *path, struct error *error)
{
    if (!output_open(&files->statistics, path, error))
        return false;
    fputs("UTC, Msgs sent, Bytes sent, Msgs received, Bytes received, Latency msgs received, Latency avg (usec), "
          "Latency std dev (usec), Latency max (usec), Latency min (usec), CPU usage (%), Memory (MB)\n",
          files->statistics.file);
    return true;
}

static void write_line(FILE *file, const json_t *interval)
{
    eta_start_line(file);
    fprintf(file, ", %.0f, %.0f, %.0f, %.0f", get_number(interval, "sent"), get_number(interval, "sent_bytes"),
            get_number(interval, "received"), get_number(interval, "received_bytes"));
    eta_write_latency(file, get(interval, "latency_ns"));
    eta_end_line(file, interval);
}

void eta_files_add(struct eta_files *files, const json_t *interval)
{
    const json_t *latency = get(interval, "latency_ns");
    double count = get_number(latency, "count"), mean = get_number(latency, "mean") / 1000;
    if (files->statistics.file)
        write_line(files->statistics.file, interval);
    if (count > 0)
        eta_widen(&files->latency_us, files->timed == 0, get_number(latency, "min") / 1000,
                  get_number(latency, "max") / 1000, count * mean);
    eta_usage_add(&files->usage, interval);
    files->latency_squares += count * (pow(get_number(latency, "stddev") / 1000, 2) + mean * mean);
    files->timed += count;
    files->seconds += get_number(interval, "duration_ns") / 1e9;
    files->sent += get_number(interval, "sent");
    files->sent_bytes += get_number(interval, "sent_bytes");
    files->received += get_number(interval, "received");
    files->received_bytes += get_number(interval, "received_bytes");
}

static void write_inputs(FILE *file, const json_t *config)
{
    static const char *const inputs[][2] = {{"Connection Type", "transport"},
                                            {"Hostname", "peer"},
                                            {"Port", "port"},
                                            {"App Type", "app_type"},
                                            {"Thread List", "threads"},
                                            {"Wait", "wait"},
                                            {"Msg Size", "sizes"},
                                            {"Msg Rate", "msg_rate"},
                                            {"Latency Msg Rate", "latency_msg_rate"},
                                            {"Output Buffers", "output_bufs"},
                                            {"Max Fragment Size", "max_fragment_size"},
                                            {"Send Buffer Size", "send_buf_size"},
                                            {"Recv Buffer Size", "recv_buf_size"},
                                            {"High Water Mark", "high_water_mark"},
                                            {"Interface Name", "nic"},
                                            {"Tick Rate", "tick_rate"},
                                            {"Use Direct Writes", "direct_write"},
                                            {"Latency Log File", "latency_file"},
                                            {"Summary File", "summary_file"},
                                            {"Stats File", "stats_file"},
                                            {"Packing", "pack"}};
    fputs("--- TEST INPUTS ---\n\n", file);
    if (get_number(config, "run_time") > 0)
        fprintf(file, "%22s: %g sec\n", "Runtime", get_number(config, "run_time") / 1e9);
    eta_write_inputs(file, config, inputs, COUNT_OF(inputs));
}

static void write_totals(FILE *file, const struct eta_files *files)
{
    double mean = files->latency_us.sum / fmax(files->timed, 1), seconds = fmax(files->seconds, 1e-9);
    fputs("\n--- OVERALL SUMMARY ---\n\nStatistics:\n", file);
    if (files->timed > 0)
        fprintf(file,
                "  Latency avg (usec): %.3f\n  Latency std dev (usec): %.3f\n  Latency max (usec): %.3f\n  Latency min "
                "(usec): %.3f\n",
                mean, sqrt(fmax(files->latency_squares / files->timed - mean * mean, 0)), files->latency_us.max,
                files->latency_us.min);
    else
        fputs("  No latency information was received.\n", file);
    fprintf(file,
            "  Sampling duration(sec): %.2f\n  Msgs Sent: %.0f\n  Msgs Received: %.0f\n  Data Sent (MB): %.2f\n"
            "  Data Received (MB): %.2f\n  Avg. Msg Sent Rate: %.0f\n  Avg. Msg Recv Rate: %.0f\n"
            "  Avg. Data Sent Rate (MB): %.2f\n  Avg. Data Recv Rate (MB): %.2f\n",
            files->seconds, files->sent, files->received, files->sent_bytes / ETA_MEGABYTE,
            files->received_bytes / ETA_MEGABYTE, files->sent / seconds, files->received / seconds,
            files->sent_bytes / ETA_MEGABYTE / seconds, files->received_bytes / ETA_MEGABYTE / seconds);
    eta_write_usage(file, &files->usage);
    fprintf(file, "  Process ID: %d\n", (int)getpid());
}

bool eta_files_close(struct eta_files *files, const char *summary_path, const json_t *config, struct error *error)
{
    if (files->statistics.file && files->usage.samples == 0)
        output_discard(&files->statistics);
    bool saved = !files->statistics.file || output_commit(&files->statistics, error);
    if (!summary_path || files->usage.samples == 0)
        return saved;
    struct output summary;
    if (!output_open(&summary, summary_path, error))
        return false;
    write_inputs(summary.file, config);
    write_totals(summary.file, files);
    return output_commit(&summary, error) && saved;
}
