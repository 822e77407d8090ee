#include "results/text/text.h"

#include "results/model/figure.h"
#include "results/model/naming.h"
#include "results/text/host_text.h"
#include "results/text/latency_text.h"
#include "results/text/market_text.h"
#include "results/text/outcome.h"
#include "results/text/throughput_text.h"
#include "results/tuning/report.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

void text_print_tables(FILE *out, const json_t *result)
{
    const char *test = get_text(result, FIELD_TEST);
    if (text_is(test, "latency"))
        latency_text_finish(&(struct latency_text){.table.out = out}, result);
    else if (text_is(test, "throughput"))
        throughput_text_finish(&(struct throughput_text){.table.out = out}, result);
    else if (text_is(test, "market"))
        market_text_finish(&(struct market_text){.table.out = out}, result);
    else if (result_is_tuning(result))
        tuning_print_tables(out, result);
    else if (text_is(test, "doctor"))
        host_text_doctor(out, result);
    else
        host_text_jitter(out, result);
}

void text_print_finding(FILE *out, const json_t *result)
{
    const char *test = get_text(result, FIELD_TEST);
    if (text_is(test, "latency") || text_is(test, "throughput") || text_is(test, "market"))
        outcome_print(out, result);
    else if (result_is_tuning(result))
        tuning_print_finding(out, result);
}

void text_print_saved(FILE *out, const json_t *result, bool named)
{
    size_t i;
    const json_t *warning;
    if (named)
        fprintf(out, "== %s\n", get_text(result, FIELD_LABEL));
    text_print_tables(out, result);
    json_array_foreach(get(result, FIELD_WARNINGS), i, warning)
        fprintf(out, "Warning: %s\n", json_is_string(warning) ? json_string_value(warning) : "");
    text_print_finding(out, result);
    if (get_text(result, FIELD_ERROR)[0])
        fprintf(out, "Error: %s\n", get_text(result, FIELD_ERROR));
    if (named)
        fputc('\n', out);
}

/* The column's heading is the figure's name, as in --require. */
static const char *named_figure(const struct cell_input *input)
{
    struct figure figure;
    figure_parse(input->column->text_heading, &figure, &(struct error){0});
    double value = figure_of(&figure, input->row);
    return isnan(value) ? "-" : say(input->table->arena, "%s", figure_label(&figure, value).text);
}

static void print_first_and_last(struct table_printer *printer, const struct column *columns, const json_t *result)
{
    struct table table = printer_table(printer, columns);
    json_t *subjects = naming_subjects(result), *row;
    for (size_t i = json_array_size(subjects); i-- > 0;)
        if (!figure_fits_row(&(struct figure){.kind = FIGURE_RATE}, json_array_get(subjects, i)))
            json_array_remove(subjects, i);
    json_t *rows = naming_index(subjects, naming_differences(subjects));
    const char *name, *label = get_text(result, FIELD_LABEL), *error = get_text(result, FIELD_ERROR);
    size_t position = 0;
    json_object_foreach(rows, name, row) {
        if (position == 0 || position + 1 == json_object_size(rows)) {
            table_add_row(&table, (struct record){row});
            table_put(&table, label);
            table_put(&table, name);
            label = "";
        }
        position++;
    }
    print_table_rows(printer, &table);
    if (position == 0 || error[0])
        fprintf(printer->out, "%s%*s  %s%s%.*s\n", label, abs(columns[0].width) - printed_width(label), "",
                get_text(result, FIELD_STATUS), error[0] ? ": " : "", (int)strcspn(error, "\n"), error);
    json_decref(rows);
    json_decref(subjects);
}

void text_print_overview(FILE *out, const json_t *results)
{
    size_t i;
    const json_t *result;
    int width = 4;
    json_array_foreach(results, i, result)
        width = MAX(width, printed_width(get_text(result, FIELD_LABEL)));
    const struct column columns[] = {
        {NULL, "cell", -width},
        {NULL, "row", -26, .gap = "  "},
        {NULL, "p50", 11, .compute = named_figure},
        {NULL, "p99", 11, .compute = named_figure},
        {NULL, "rate", 11, .compute = named_figure},
        {NULL, "lost", 11, .compute = named_figure},
        {0},
    };
    struct table_printer printer = {out};
    fputs("The first and last row of each; times are round trips for `latency`, and otherwise as each test measures "
          "them\n",
          out);
    print_headings(&printer, columns);
    json_array_foreach(results, i, result)
        print_first_and_last(&printer, columns, result);
}
