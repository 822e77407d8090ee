#include "results/export/eta_layout.h"

#include <math.h>
#include <time.h>

void eta_widen(struct eta_range *range, bool first, double min, double max, double sum)
{
    *range = (struct eta_range){first ? min : fmin(range->min, min), fmax(range->max, max), range->sum + sum};
}

void eta_usage_add(struct eta_usage *usage, const json_t *interval)
{
    double cpu = get_number(interval, FIELD_CPU_PERCENT),
           megabytes = get_number(interval, FIELD_RESIDENT_BYTES) / ETA_MEGABYTE;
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
    fprintf(file, ", %.2f, %.2f\n", get_number(interval, FIELD_CPU_PERCENT),
            get_number(interval, FIELD_RESIDENT_BYTES) / ETA_MEGABYTE);
}

void eta_write_latency(FILE *file, const json_t *distribution)
{
    fprintf(file, ", %.0f, %.3f, %.3f, %.3f, %.3f", get_number(distribution, FIELD_COUNT),
            get_number(distribution, FIELD_MEAN) / 1000, get_number(distribution, FIELD_STDDEV) / 1000,
            get_number(distribution, FIELD_MAX) / 1000, get_number(distribution, FIELD_MIN) / 1000);
}

static const char *show_value(const json_t *value, const char *as_json)
{
    if (json_is_string(value))
        return json_string_value(value);
    if (json_is_boolean(value))
        return json_is_true(value) ? "Yes" : "No";
    if (!as_json || json_is_null(value))
        return "(use default)";
    return as_json;
}

void eta_write_inputs(FILE *file, const json_t *config, const struct eta_input *inputs, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const json_t *value = get(config, inputs[i].option);
        if (!value)
            continue;
        if (json_is_array(value) && json_array_size(value) <= 1)
            value = json_array_get(value, 0);
        char *as_json = json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT);
        fprintf(file, "%22s: %s\n", inputs[i].label, show_value(value, as_json));
        free(as_json);
    }
}
