#include "results/compare/comparison.h"

#include "results/text/table_printer.h"

#include <inttypes.h>
#include <math.h>
#include <sys/param.h>

static void print_side(FILE *out, const char *side, const json_t *result)
{
    uint64_t repetitions = get_count(result, FIELD_REPETITION_COUNT);
    fprintf(out, "  %-5s %s: %" PRIu64 " repetition%s, %s", side, get_text(result, FIELD_LABEL), repetitions,
            plural(repetitions), get_text(result, FIELD_STARTED));
    if (!text_is(get_text(result, FIELD_STATUS), "ok"))
        fprintf(out, "; %s, so its unfinished rows are left out", get_text(result, FIELD_STATUS));
    fputc('\n', out);
}

static void print_value(FILE *out, const json_t *value)
{
    char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT | JSON_REAL_PRECISION(6));
    if (json_is_string(value))
        fputs(json_string_value(value), out);
    else if (json_is_null(value) || !text)
        fputs("unset", out);
    else
        fputs(text, out);
    free(text);
}

static void print_differences(FILE *out, const json_t *differences)
{
    size_t i;
    const json_t *difference;
    fputs(json_array_size(differences) ? "\nWhat differs\n" : "\nThe hosts and the configurations are the same.\n",
          out);
    json_array_foreach(differences, i, difference) {
        fprintf(out, "  %-28s ", get_text(difference, FIELD_WHAT));
        print_value(out, get(difference, FIELD_BASE));
        fputs("  ->  ", out);
        print_value(out, get(difference, FIELD_NEW));
        fputc('\n', out);
    }
}

static const char *figure_with_unit(const struct cell_input *input)
{
    struct figure figure;
    const json_t *value = get(input->row, input->column->field);
    figure_parse(get_text(input->row, FIELD_FIGURE), &figure, &(struct error){0});
    return say(input->table->arena, "%s",
               figure_label(&figure, json_is_null(value) ? NAN : json_number_value(value)).text);
}

static const char *ratio(const struct cell_input *input)
{
    if (json_is_null(get(input->row, FIELD_RATIO)))
        return "-";
    return say(input->table->arena, "%.3f", get_number(input->row, FIELD_RATIO));
}

static const char *confidence_interval(const struct cell_input *input)
{
    double high = get_number(input->row, FIELD_HIGH);
    if (high >= 100 * get_number(input->row, FIELD_RATIO) && high > 0)
        return "very wide";
    if (json_is_null(get(input->row, FIELD_LOW)))
        return "-";
    return say(input->table->arena, "%.3f to %.3f", get_number(input->row, FIELD_LOW), high);
}

const struct column comparison_columns[] = {
    {"Base", "base", 12, CELL_FORMATTED, .field = FIELD_BASE, .compute = figure_with_unit},
    {"New", "new", 12, CELL_FORMATTED, .field = FIELD_NEW, .compute = figure_with_unit},
    {"New / base", "new/base", 9, CELL_FORMATTED, .compute = ratio},
    {"Interval", "interval", -15, .compute = confidence_interval, .gap = "  "},
    {0},
};

static void print_rows(FILE *out, const json_t *rows)
{
    size_t i;
    const json_t *row;
    int name_width = 3, figure_width = 6;
    json_array_foreach(rows, i, row) {
        name_width = MAX(name_width, printed_width(get_text(row, FIELD_ROW)));
        figure_width = MAX(figure_width, printed_width(get_text(row, FIELD_FIGURE)));
    }
    const struct column columns[] = {
        {NULL, "row", -name_width},
        {NULL, "figure", -figure_width, .field = FIELD_FIGURE, .gap = "  "},
        {.group = comparison_columns},
        {NULL, "verdict", .field = FIELD_VERDICT, .gap = "  "},
        {0},
    };
    struct table_printer printer = {out};
    struct table table = printer_table(&printer, columns);
    json_array_foreach(rows, i, row) {
        bool repeats = i > 0 && json_equal(get(row, FIELD_ROW), get(json_array_get(rows, i - 1), FIELD_ROW));
        table_add_row(&table, (struct record){row});
        table_put(&table, repeats ? "" : get_text(row, FIELD_ROW));
    }
    fputc('\n', out);
    print_headings(&printer, columns);
    print_table_rows(&printer, &table);
}

size_t comparison_count(const json_t *comparison, const char *verdict)
{
    size_t i, count = 0;
    const json_t *row;
    json_array_foreach(get(comparison, FIELD_ROWS), i, row)
        count += text_is(get_text(row, FIELD_VERDICT), verdict);
    return count;
}

/* The row with that verdict whose ratio is furthest from 1, or NULL. */
static const json_t *largest_change(const json_t *comparison, const char *verdict)
{
    size_t i;
    const json_t *row, *largest = NULL;
    json_array_foreach(get(comparison, FIELD_ROWS), i, row)
        if (text_is(get_text(row, FIELD_VERDICT), verdict) &&
            (!largest || fabs(log(get_number(row, FIELD_RATIO))) > fabs(log(get_number(largest, FIELD_RATIO)))))
            largest = row;
    return largest;
}

const char *comparison_change_text(struct arena *arena, const json_t *comparison, const char *verdict)
{
    const json_t *row = largest_change(comparison, verdict);
    struct figure figure;
    if (!row || !figure_parse(get_text(row, FIELD_FIGURE), &figure, &(struct error){0}))
        return "";
    size_t count = comparison_count(comparison, verdict);
    return say(arena, "%s than '%s' in %zu of %zu figures%s %s (%s) went from %s to %s.", capitalized(arena, verdict),
               get_text(get(comparison, FIELD_BASE), FIELD_LABEL), count, json_array_size(get(comparison, FIELD_ROWS)),
               count > 1 ? ". The largest change:" : ":", figure.name.text, get_text(row, FIELD_ROW),
               figure_label(&figure, get_number(row, FIELD_BASE)).text,
               figure_label(&figure, get_number(row, FIELD_NEW)).text);
}

static void print_finding(FILE *out, const json_t *comparison)
{
    struct arena arena = {0};
    const char *changes = join(&arena, comparison_change_text(&arena, comparison, "faster"), "\n",
                               comparison_change_text(&arena, comparison, "slower"));
    if (changes[0])
        fprintf(out, "\n%s\n", changes);
    else if (comparison_count(comparison, "cannot tell"))
        fputs("\nNo difference is beyond the noise. More repetitions, or fewer --figures, would show a smaller one.\n",
              out);
    arena_free(&arena);
}

void comparison_print(FILE *out, const json_t *comparison)
{
    size_t i;
    const json_t *name;
    fprintf(out, "ddsweep compare: two %s tests\n", get_text(comparison, FIELD_TEST));
    print_side(out, "base", get(comparison, FIELD_BASE));
    print_side(out, "new", get(comparison, FIELD_NEW));
    print_differences(out, get(comparison, FIELD_DIFFERENCES));
    print_rows(out, get(comparison, FIELD_ROWS));
    json_array_foreach(get(comparison, FIELD_ONLY_NEW), i, name)
        fprintf(out, "%s%s%s", i ? "; " : "Only in the new: ", json_string_value(name),
                i + 1 == json_array_size(get(comparison, FIELD_ONLY_NEW)) ? ".\n" : "");
    size_t slower = comparison_count(comparison, "slower"), faster = comparison_count(comparison, "faster"),
           unclear = comparison_count(comparison, "cannot tell");
    if (slower + faster + unclear)
        fprintf(out,
                "\n%zu slower, %zu faster, %zu cannot tell. Figures are geometric means over the repetitions.\n"
                "The intervals hold together with %.0f %% confidence, if the host did not change between the runs.\n",
                slower, faster, unclear, 100 * get_number(comparison, FIELD_CONFIDENCE));
    if (comparison_count(comparison, "cannot judge noise"))
        fputs("\nWith one repetition, it cannot judge noise: the samples within a run are correlated.\n"
              "Run both tests with --repeat 5.\n",
              out);
    print_finding(out, comparison);
    struct check_counts checks = checks_count(get(comparison, FIELD_CHECKS));
    if (checks.inconclusive)
        fprintf(out, "\nChecks: %zu passed, %zu failed, %zu inconclusive.\n", checks.passed, checks.failed,
                checks.inconclusive);
}
