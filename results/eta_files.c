#include "results/eta_files.h"

#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define MEGABYTE 1048576.0

bool eta_files_open_statistics(struct eta_files *files, const char *path, struct error *error)
{
    if (!output_open(&files->statistics, path, error))
        return false;
    fputs("UTC, Msgs sent, Bytes sent, Msgs received, Bytes received, Latency msgs received, Latency avg (usec), "
          "Latency std dev (usec), Latency max (usec), Latency min (usec), CPU usage (%), Memory (MB)\n",
          files->statistics.file);
    return true;
}

static void widen(struct eta_range *range, bool first, double min, double max, double sum)
{
    *range = (struct eta_range){first ? min : fmin(range->min, min), fmax(range->max, max), range->sum + sum};
}

static void write_line(FILE *file, const json_t *interval)
{
    const json_t *latency = get(interval, "latency_ns");
    char when[32];
    time_t now = time(NULL);
    struct tm utc;
    strftime(when, sizeof when, "%F %T", gmtime_r(&now, &utc));
    fprintf(file, "%s, %.0f, %.0f, %.0f, %.0f, %.0f, %.3f, %.3f, %.3f, %.3f, %.2f, %.2f\n", when,
            get_number(interval, "sent"), get_number(interval, "sent_bytes"), get_number(interval, "received"),
            get_number(interval, "received_bytes"), get_number(latency, "count"), get_number(latency, "mean") / 1000,
            get_number(latency, "stddev") / 1000, get_number(latency, "max") / 1000, get_number(latency, "min") / 1000,
            get_number(interval, "cpu_percent"), get_number(interval, "resident_bytes") / MEGABYTE);
}

void eta_files_add(struct eta_files *files, const json_t *interval)
{
    const json_t *latency = get(interval, "latency_ns");
    double count = get_number(latency, "count"), mean = get_number(latency, "mean") / 1000;
    double cpu = get_number(interval, "cpu_percent"), megabytes = get_number(interval, "resident_bytes") / MEGABYTE;
    if (files->statistics.file)
        write_line(files->statistics.file, interval);
    if (count > 0)
        widen(&files->latency_us, files->timed == 0, get_number(latency, "min") / 1000,
              get_number(latency, "max") / 1000, count * mean);
    widen(&files->cpu_percent, files->intervals == 0, cpu, cpu, cpu);
    widen(&files->megabytes, files->intervals == 0, megabytes, megabytes, megabytes);
    files->latency_squares += count * (pow(get_number(latency, "stddev") / 1000, 2) + mean * mean);
    files->timed += count;
    files->intervals++;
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
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        const json_t *value = get(config, inputs[i][1]);
        if (json_is_array(value) && json_array_size(value) <= 1)
            value = json_array_get(value, 0);
        char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT);
        fprintf(file, "%22s: %s\n", inputs[i][0],
                json_is_string(value)          ? json_string_value(value)
                : json_is_boolean(value)       ? (json_is_true(value) ? "Yes" : "No")
                : text && !json_is_null(value) ? text
                                               : "(use default)");
        free(text);
    }
}

static void write_range(FILE *file, const char *name, const char *unit, const struct eta_range *range, double count)
{
    fprintf(file, "  %s max (%s): %.2f\n  %s min (%s): %.2f\n  %s avg (%s): %.2f\n", name, unit, range->max, name, unit,
            range->min, name, unit, range->sum / count);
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
            "  Avg. Data Sent Rate (MB): %.2f\n  Avg. Data Recv Rate (MB): %.2f\n  CPU/Memory samples: %.0f\n",
            files->seconds, files->sent, files->received, files->sent_bytes / MEGABYTE,
            files->received_bytes / MEGABYTE, files->sent / seconds, files->received / seconds,
            files->sent_bytes / MEGABYTE / seconds, files->received_bytes / MEGABYTE / seconds, files->intervals);
    write_range(file, "CPU Usage", "%", &files->cpu_percent, files->intervals);
    write_range(file, "Memory Usage", "MB", &files->megabytes, files->intervals);
    fprintf(file, "  Process ID: %d\n", (int)getpid());
}

bool eta_files_close(struct eta_files *files, const char *summary_path, const json_t *config, struct error *error)
{
    if (files->statistics.file && files->intervals == 0)
        output_discard(&files->statistics);
    bool saved = !files->statistics.file || output_commit(&files->statistics, error);
    if (!summary_path || files->intervals == 0)
        return saved;
    struct output summary;
    if (!output_open(&summary, summary_path, error))
        return false;
    write_inputs(summary.file, config);
    write_totals(summary.file, files);
    return output_commit(&summary, error) && saved;
}
