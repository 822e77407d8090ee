#include "results/export/eta_layout.h"

#include <math.h>
#include <time.h>

void eta_widen(struct eta_range *range, bool first, double min, double max, double sum)
{
    *range = (struct eta_range){first ? min : fmin(range->min, min), fmax(range->max, max), range->sum + sum};
}

void eta_usage_add(struct eta_usage *usage, const json_t *interval)
{
    double cpu = get_number(interval, "cpu_percent"), megabytes = get_number(interval, "resident_bytes") / ETA_MEGABYTE;
    eta_widen(&usage->cpu_percent, usage->samples == 0, cpu, cpu, cpu);
    eta_widen(&usage->megabytes, usage->samples == 0, megabytes, megabytes, megabytes);
    usage->samples++;
}

static void write_range(FILE *file, const char *name, const char *unit, const struct eta_range *range, double count)
{
    fprintf(file, "  %s max (%s): %.2f\n  %s min (%s): %.2f\n  %s avg (%s): %.2f\n", name, unit, range->max, name, unit,
            range->min, name, unit, range->sum / count);
}

void eta_write_usage(FILE *file, const struct eta_usage *usage)
{
    fprintf(file, "  CPU/Memory samples: %.0f\n", usage->samples);
    write_range(file, "CPU Usage", "%", &usage->cpu_percent, usage->samples);
    write_range(file, "Memory Usage", "MB", &usage->megabytes, usage->samples);
}

void eta_start_line(FILE *file)
{
    char when[32];
    time_t now = time(NULL);
    struct tm utc;
    strftime(when, sizeof when, "%F %T", gmtime_r(&now, &utc));
    fputs(when, file);
}

void eta_end_line(FILE *file, const json_t *interval)
{
    fprintf(file, ", %.2f, %.2f\n", get_number(interval, "cpu_percent"),
            get_number(interval, "resident_bytes") / ETA_MEGABYTE);
}

void eta_write_latency(FILE *file, const json_t *distribution)
{
    fprintf(file, ", %.0f, %.3f, %.3f, %.3f, %.3f", get_number(distribution, "count"),
            get_number(distribution, "mean") / 1000, get_number(distribution, "stddev") / 1000,
            get_number(distribution, "max") / 1000, get_number(distribution, "min") / 1000);
}

void eta_write_inputs(FILE *file, const json_t *config, const char *const inputs[][2], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const json_t *value = get(config, inputs[i][1]);
        if (!value)
            continue;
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
