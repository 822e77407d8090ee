#include "results/text/host_text.h"

#include "base/number.h"
#include "results/table/columns.h"
#include "results/table/figures.h"

#include <inttypes.h>
#include <math.h>

static void print_heading(FILE *out, const json_t *result)
{
    const json_t *host = get(result, FIELD_HOST);
    fprintf(out, "ddsweep %s: %s, %" PRIu64 " CPUs of %s, Linux %s\n", get_text(result, FIELD_TEST),
            get_text(host, FIELD_NAME), get_count(host, FIELD_CPU_COUNT), get_text(host, FIELD_CPU),
            get_text(host, FIELD_KERNEL));
}

void host_text_doctor(FILE *out, const json_t *result)
{
    size_t i, warnings = 0;
    const json_t *finding;
    print_heading(out, result);
    fputc('\n', out);
    json_array_foreach(get(result, FIELD_ROWS), i, finding) {
        const char *status = get_text(finding, FIELD_STATUS);
        bool warns = text_is(status, "warn");
        fprintf(out, "%-8s%-16s%s\n", warns ? "WARN" : status, get_text(finding, FIELD_CHECK),
                get_text(finding, FIELD_FOUND));
        if (warns)
            fprintf(out, "%24s%s\n%24sfix: %s\n", "", get_text(finding, FIELD_EFFECT), "",
                    get_text(finding, FIELD_FIX));
        warnings += warns;
    }
    fprintf(out, "\n%zu warning%s. Nothing was changed. `ddsweep jitter` measures the stalls that remain.\n", warnings,
            plural(warnings));
}

static const char *stalled_share(const struct cell_input *input)
{
    double duration_ns = fmax(get_number(input->row, FIELD_WATCHED_NS), 1);
    return say(input->table->arena, "%.3f%%", 100 * get_number(input->row, FIELD_STALLED_NS) / duration_ns);
}

static const struct column jitter_columns[] = {
    {NULL, "cpu", 4, CELL_COUNT, .field = FIELD_CPU_NUMBER},
    {NULL, "stalls", 8, CELL_COUNT, .field = FIELD_COUNT, .from = FROM_TIMES},
    {NULL, "stalled", 8, CELL_FORMATTED, .compute = stalled_share},
    {.group = distribution_columns, .from = FROM_TIMES},
    {0},
};

static void print_longest_stall(FILE *out, const json_t *rows)
{
    size_t i;
    const json_t *row, *worst = NULL;
    double longest_ns = 0;
    json_array_foreach(rows, i, row) {
        if (get_number(get(row, FIELD_STALL_NS), FIELD_MAX) > longest_ns) {
            longest_ns = get_number(get(row, FIELD_STALL_NS), FIELD_MAX);
            worst = row;
        }
    }
    struct arena arena = {0};
    if (worst)
        fprintf(out, "The longest stall was %s, on CPU %" PRIu64 ".\n", time_text(&arena, longest_ns),
                get_count(worst, FIELD_CPU_NUMBER));
    else
        fputs("No stall was seen.\n", out);
    arena_free(&arena);
}

void host_text_jitter(FILE *out, const json_t *result)
{
    const json_t *host = get(result, FIELD_HOST), *rows = get(result, FIELD_ROWS), *row;
    struct table_printer printer = {.out = out, .decimals = 1};
    size_t i;
    print_heading(out, result);
    fprintf(out, "  clock       %s, from %s\n  cost        %.1f ns a reading\n  resolution  %s\n",
            get_text(host, FIELD_CLOCK), get_text(host, FIELD_CLOCK_SOURCE), get_number(host, FIELD_CLOCK_COST_NS),
            duration_label(get_count(host, FIELD_CLOCK_RESOLUTION_NS)).text);
    fprintf(out, "\nStalls in µs: gaps of %s or more between readings, on a pinned thread that spins for %s\n",
            duration_label(get_count(json_array_get(rows, 0), FIELD_THRESHOLD_NS)).text,
            duration_label(get_count(get(result, FIELD_CONFIG), CONFIG_RUN_TIME)).text);
    print_headings(&printer, jitter_columns);
    json_array_foreach(rows, i, row)
        print_record(&printer, jitter_columns, (struct record){row, get(row, FIELD_STALL_NS)});
    print_footnotes(&printer);
    fputs("\nA message that meets a stall is late by as much, whatever the transport.\n", out);
    print_longest_stall(out, rows);
}
