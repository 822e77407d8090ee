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
    fprintf(file, ", %.0f, %.0f, %.0f, %.0f", get_number(interval, FIELD_SENT), get_number(interval, FIELD_SENT_BYTES),
            get_number(interval, FIELD_RECEIVED), get_number(interval, FIELD_RECEIVED_BYTES));
    eta_write_latency(file, get(interval, FIELD_LATENCY_NS));
    eta_end_line(file, interval);
}

void eta_files_add(struct eta_files *files, const json_t *interval)
{
    const json_t *latency = get(interval, FIELD_LATENCY_NS);
    double count = get_number(latency, FIELD_COUNT), mean = get_number(latency, FIELD_MEAN) / 1000;
    if (files->statistics.file)
        write_line(files->statistics.file, interval);
    if (count > 0)
        eta_widen(&files->latency_us, files->timed == 0, get_number(latency, FIELD_MIN) / 1000,
                  get_number(latency, FIELD_MAX) / 1000, count * mean);
    eta_usage_add(&files->usage, interval);
    files->latency_squares += count * (pow(get_number(latency, FIELD_STDDEV) / 1000, 2) + mean * mean);
    files->timed += count;
    files->seconds += get_number(interval, FIELD_DURATION_NS) / 1e9;
    files->sent += get_number(interval, FIELD_SENT);
    files->sent_bytes += get_number(interval, FIELD_SENT_BYTES);
    files->received += get_number(interval, FIELD_RECEIVED);
    files->received_bytes += get_number(interval, FIELD_RECEIVED_BYTES);
}

static void write_inputs(FILE *file, const json_t *config)
{
    static const struct eta_input inputs[] = {{"Connection Type", CONFIG_TRANSPORT},
                                              {"Hostname", CONFIG_PEER},
                                              {"Port", CONFIG_PORT},
                                              {"App Type", CONFIG_APP_TYPE},
                                              {"Thread List", CONFIG_THREADS},
                                              {"Wait", CONFIG_WAIT},
                                              {"Msg Size", CONFIG_SIZES},
                                              {"Msg Rate", CONFIG_MSG_RATE},
                                              {"Latency Msg Rate", CONFIG_LATENCY_MSG_RATE},
                                              {"Output Buffers", CONFIG_OUTPUT_BUFS},
                                              {"Max Fragment Size", CONFIG_MAX_FRAGMENT_SIZE},
                                              {"Send Buffer Size", CONFIG_SEND_BUF_SIZE},
                                              {"Recv Buffer Size", CONFIG_RECV_BUF_SIZE},
                                              {"High Water Mark", CONFIG_HIGH_WATER_MARK},
                                              {"Interface Name", CONFIG_NIC},
                                              {"Tick Rate", CONFIG_TICK_RATE},
                                              {"Use Direct Writes", CONFIG_DIRECT_WRITE},
                                              {"Latency Log File", CONFIG_LATENCY_FILE},
                                              {"Summary File", CONFIG_SUMMARY_FILE},
                                              {"Stats File", CONFIG_STATS_FILE},
                                              {"Packing", CONFIG_PACK}};
    fputs("--- TEST INPUTS ---\n\n", file);
    if (get_number(config, CONFIG_RUN_TIME) > 0)
        fprintf(file, "%22s: %g sec\n", "Runtime", get_number(config, CONFIG_RUN_TIME) / 1e9);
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
