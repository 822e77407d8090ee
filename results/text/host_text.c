#include "results/text/host_text.h"

#include "base/number.h"

#include <inttypes.h>
#include <math.h>

static void print_heading(FILE *out, const json_t *result)
{
    const json_t *host = get(result, "host");
    fprintf(out, "ddsweep %s: %s, %" PRIu64 " CPUs of %s, Linux %s\n", get_text(result, "test"), get_text(host, "name"),
            get_count(host, "cpu_count"), get_text(host, "cpu"), get_text(host, "kernel"));
}

void host_text_doctor(FILE *out, const json_t *result)
{
    size_t i, warnings = 0;
    const json_t *finding;
    print_heading(out, result);
    fputc('\n', out);
    json_array_foreach(get(result, "rows"), i, finding) {
        const char *status = get_text(finding, "status");
        bool warns = text_is(status, "warn");
        fprintf(out, "%-8s%-16s%s\n", warns ? "WARN" : status, get_text(finding, "check"), get_text(finding, "found"));
        if (warns)
            fprintf(out, "%24s%s\n%24sfix: %s\n", "", get_text(finding, "effect"), "", get_text(finding, "fix"));
        warnings += warns;
    }
    fprintf(out, "\n%zu warning%s. Nothing was changed. `ddsweep jitter` measures the stalls that remain.\n", warnings,
            plural(warnings));
}

void host_text_jitter(FILE *out, const json_t *result)
{
    const json_t *host = get(result, "host"), *rows = get(result, "rows"), *row;
    struct table table = {.out = out, .decimals = 1};
    size_t i;
    print_heading(out, result);
    fprintf(out, "  clock       %s, from %s\n  cost        %.1f ns a reading\n  resolution  %s\n",
            get_text(host, "clock"), get_text(host, "clock_source"), get_number(host, "clock_cost_ns"),
            duration_label(get_count(host, "clock_resolution_ns")).text);
    fprintf(out,
            "\nStalls in µs: gaps of %s or more between readings, on a pinned thread that spins for %s\n"
            " cpu   stalls  stalled ",
            duration_label(get_count(json_array_get(rows, 0), "threshold_ns")).text,
            duration_label(get_count(get(result, "config"), "run_time")).text);
    table_distribution_headings(&table);
    fputc('\n', out);
    json_array_foreach(rows, i, row) {
        fprintf(out, "%4" PRIu64 " %8" PRIu64 " %7.3f%% ", get_count(row, "cpu"),
                get_count(get(row, "stall_ns"), "count"),
                100 * get_number(row, "stalled_ns") / fmax(get_number(row, "duration_ns"), 1));
        table_distribution(&table, get(row, "stall_ns"));
        fputc('\n', out);
    }
    table_footnotes(&table);
    fputs("\nA message that meets a stall is late by as much, whatever the transport.\n", out);
}
