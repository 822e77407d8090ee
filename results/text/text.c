#include "results/text/text.h"

#include "results/model/figure.h"
#include "results/model/naming.h"
#include "results/text/host_text.h"
#include "results/text/latency_text.h"
#include "results/text/market_text.h"
#include "results/text/throughput_text.h"

#include <math.h>
#include <sys/param.h>

void text_print_result(FILE *out, const json_t *result)
{
    const char *test = get_text(result, "test");
    if (text_is(test, "latency"))
        latency_text_finish(&(struct latency_text){.table.out = out}, result);
    else if (text_is(test, "throughput"))
        throughput_text_finish(&(struct throughput_text){.table.out = out}, result);
    else if (text_is(test, "market"))
        market_text_finish(&(struct market_text){.table.out = out}, result);
    else
        (text_is(test, "doctor") ? host_text_doctor : host_text_jitter)(out, result);
}

/* Each character of UTF-8 counts as one column. */
static int width_of(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += (*text & 0xc0) != 0x80;
    return width;
}

static void print_line(FILE *out, int width, const char *label, const char *name, const json_t *row)
{
    static const char *const names[] = {"p50", "p99", "rate", "lost"};
    fprintf(out, "%s%*s  %-26s", label, width - width_of(label), "", name);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        struct figure figure;
        figure_parse(names[i], &figure, &(struct error){0});
        double value = figure_of(&figure, row);
        struct label cell = isnan(value) ? (struct label){"-"} : figure_label(&figure, value);
        fprintf(out, " %*s%s", MAX(11 - width_of(cell.text), 0), "", cell.text);
    }
    fputc('\n', out);
}

static void print_first_and_last(FILE *out, int width, const json_t *result)
{
    json_t *subjects = naming_subjects(result), *row;
    for (size_t i = json_array_size(subjects); i-- > 0;)
        if (!figure_fits_row(&(struct figure){.kind = FIGURE_RATE}, json_array_get(subjects, i)))
            json_array_remove(subjects, i);
    json_t *rows = naming_index(subjects, naming_differences(subjects));
    const char *name, *label = get_text(result, "label"), *error = get_text(result, "error");
    size_t place = 0;
    json_object_foreach(rows, name, row) {
        if (place == 0 || place + 1 == json_object_size(rows))
            print_line(out, width, place ? "" : label, name, row);
        place++;
    }
    if (place == 0 || error[0])
        fprintf(out, "%s%*s  %s%s%.*s\n", place ? "" : label, width - (place ? 0 : width_of(label)), "",
                get_text(result, "status"), error[0] ? ": " : "", (int)strcspn(error, "\n"), error);
    json_decref(rows);
    json_decref(subjects);
}

void text_print_overview(FILE *out, const json_t *results)
{
    size_t i;
    const json_t *result;
    int width = 4;
    json_array_foreach(results, i, result)
        width = MAX(width, width_of(get_text(result, "label")));
    fprintf(out,
            "The first and last row of each; times are round trips for `latency`, and otherwise as each test measures "
            "them\n"
            "%-*s  %-26s %11s %11s %11s %11s\n",
            width, "cell", "row", "p50", "p99", "rate", "lost");
    json_array_foreach(results, i, result)
        print_first_and_last(out, width, result);
}
