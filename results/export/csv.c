#include "base/text.h"
#include "results/export/exports.h"
#include "results/model/figure.h"

static const char *const of_row[] = {
    "phase",    "size_bytes", "reliability",  "subscriber_count", "echoer_cookie", "direction", "trial", "repetition",
    "complete", "rate",       "offered_rate", "achieved_rate",    "update_rate",   "sustained", "sent",  "received",
    "updates",  "lost",       "duplicates",   "compression_ratio"};
static const char *const statistics[] = {"min", "mean", "stddev", "p50", "p90", "p99", "p99_9", "p99_99", "max"};

/* A spreadsheet runs a cell that starts like a formula, even in quotes, and shows one after an apostrophe as text. */
static void write_text(FILE *out, const char *text)
{
    const char *start = text + strspn(text, " \n");
    bool formula = *start && strchr("=+-@\t\r", *start), quoted = formula || strpbrk(text, ",;\"\t\r\n");
    fputs(formula ? "\"'" : quoted ? "\"" : "", out);
    for (; *text; text++)
        fprintf(out, *text == '"' ? "\"%c" : "%c", *text);
    fputs(quoted ? "\"" : "", out);
}

static void write_cell(FILE *out, const json_t *value)
{
    fputc(',', out);
    if (json_is_string(value))
        write_text(out, json_string_value(value));
    else if (json_is_integer(value))
        fprintf(out, "%lld", json_integer_value(value));
    else if (json_is_real(value))
        fprintf(out, "%.15g", json_real_value(value));
    else if (json_is_boolean(value))
        fputs(json_is_true(value) ? "true" : "false", out);
}

static void write_row(FILE *out, const json_t *result, const json_t *row)
{
    const json_t *latency = row_latency(row);
    write_text(out, get_text(result, "label"));
    write_cell(out, get(result, "test"));
    write_cell(out, get(result, "status"));
    write_cell(out, get(get(result, "path"), "transport"));
    write_cell(out, get(get(result, "path"), "verified"));
    for (size_t i = 0; i < COUNT_OF(of_row); i++)
        write_cell(out, get(row, of_row[i]));
    const char *method = get(row, "round_trip_ns") ? "round trip"
                         : get(row, "phase")       ? "measured"
                                                   : get_text(row, "latency_method");
    fprintf(out, ",%zu,", json_array_size(get(row, "repetitions")) + !json_array_size(get(row, "repetitions")));
    write_text(out, method);
    write_cell(out, get(latency, "count"));
    for (size_t i = 0; i < COUNT_OF(statistics); i++)
        write_cell(out, get(latency, statistics[i]));
    for (size_t i = 0; i < COUNT_OF(statistics); i++)
        write_cell(out, get(get(row, "one_way_ns"), statistics[i]));
    write_cell(out, json_array_get(get(latency, "too_few_samples"), 0));
    write_cell(out, get(row, "stable_rate"));
    write_cell(out, get(get(row, "stable_ns"), "p50"));
    write_cell(out, get(get(row, "stable_ns"), "p99"));
    for (size_t i = 0; i < COUNT_OF(statistics); i++)
        write_cell(out, get(row_worst_measured(row, statistics[i]), statistics[i]));
    fputc('\n', out);
}

void export_csv(FILE *out, const json_t *results)
{
    fputs("label,test,status,transport,path_verified", out);
    for (size_t i = 0; i < COUNT_OF(of_row); i++)
        fprintf(out, ",%s", of_row[i]);
    fputs(",repetitions,latency_method,count", out);
    for (size_t i = 0; i < 2 * COUNT_OF(statistics); i++)
        fprintf(out, ",%s%s_ns", i < COUNT_OF(statistics) ? "" : "one_way_", statistics[i % COUNT_OF(statistics)]);
    fputs(",too_few_samples_from,stable_rate,stable_p50_ns,stable_p99_ns", out);
    for (size_t i = 0; i < COUNT_OF(statistics); i++)
        fprintf(out, ",measured_%s_ns", statistics[i]);
    fputc('\n', out);
    size_t i, j;
    const json_t *result, *row;
    json_array_foreach(results, i, result)
        json_array_foreach(get(result, "rows"), j, row)
            write_row(out, result, row);
}
