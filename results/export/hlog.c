#include "results/export/exports.h"
#include "results/model/figure.h"
#include "results/model/naming.h"

#include <ctype.h>
#include <time.h>

/* A tag can have neither commas nor white space. */
static void write_tag(FILE *out, const char *text)
{
    for (; *text; text++)
        if (*text != ',')
            fputc((unsigned char)*text <= ' ' ? '_' : *text, out);
}

static double seconds_of(const json_t *row)
{
    const json_t *intervals = get(row, FIELD_INTERVALS), *latency = row_latency(row);
    if (get(row, FIELD_DURATION_NS))
        return get_number(row, FIELD_DURATION_NS) / 1e9;
    if (json_array_size(intervals) && !get(row, FIELD_REPETITIONS))
        return get_number(json_array_get(intervals, json_array_size(intervals) - 1), FIELD_END_NS) / 1e9;
    if (get_number(row, FIELD_RATE) > 0)
        return get_number(latency, FIELD_COUNT) / get_number(row, FIELD_RATE);
    return get_number(latency, FIELD_COUNT) * get_number(latency, FIELD_MEAN) / 1e9;
}

static bool is_base64(const char *text)
{
    for (const char *at = text; *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr("+/=", *at))
            return false;
    return text[0];
}

void export_hlog(FILE *out, const json_t *results)
{
    struct tm utc = {0};
    time_t started = strptime(get_text(json_array_get(results, 0), FIELD_STARTED), "%FT%TZ", &utc) ? timegm(&utc) : 0;
    fprintf(out,
            "#[Histogram log format version 1.3]\n#[StartTime: %lld.000 (seconds since epoch)]\n#[BaseTime: %lld.000 "
            "(seconds since epoch)]\n"
            "#[Values are nanoseconds, and Interval_Max milliseconds. The rows are laid end to end.]\n"
            "\"StartTimestamp\",\"Interval_Length\",\"Interval_Max\",\"Interval_Compressed_Histogram\"\n",
            (long long)started, (long long)started);
    double at = 0;
    size_t i;
    json_t *result, *row;
    json_array_foreach(results, i, result) {
        json_t *rows = naming_index(get(result, FIELD_ROWS), naming_differences(get(result, FIELD_ROWS)));
        const char *name;
        json_object_foreach(rows, name, row) {
            const json_t *latency = row_latency(row);
            if (!is_base64(get_text(latency, FIELD_HISTOGRAM)))
                continue;
            fputs("Tag=", out);
            if (json_array_size(results) > 1) {
                write_tag(out, get_text(result, FIELD_LABEL));
                fputc(':', out);
            }
            write_tag(out, name);
            fprintf(out, ",%.3f,%.3f,%.6f,%s\n", at, seconds_of(row), get_number(latency, FIELD_MAX) / 1e6,
                    get_text(latency, FIELD_HISTOGRAM));
            at += seconds_of(row);
        }
        json_decref(rows);
    }
}
