#include "results/text/workload_text.h"

#include "results/model/naming.h"
#include "results/model/workload.h"
#include "results/table/workload.h"

#include <sys/param.h>

/* Its first column is wide enough for the name of each row, which is given. */
static struct table table_of_named_rows(struct table_printer *printer, json_t *rows, const struct column *columns)
{
    int width = 3;
    const char *name;
    json_t *row;
    json_object_foreach(rows, name, row)
        width = MAX(width, printed_width(name));
    return printer_table(printer, (const struct column[]){{NULL, "row", -width}, {.group = columns}, {0}});
}

static void print_table(struct table_printer *printer, const char *title, struct table *table)
{
    if (table->row_count) {
        fprintf(printer->out, "\n%s\n", title);
        print_table_headings(printer, table, DROP_LAST_SPACE);
    }
    print_table_rows(printer, table);
}

static void print_cpu(struct table_printer *printer, json_t *rows)
{
    struct table table = table_of_named_rows(printer, rows, cpu_columns);
    const char *name, *title = "CPU and memory; ddsweep's pacer is counted apart";
    json_t *row;
    json_object_foreach(rows, name, row) {
        const json_t *ends[] = {workload_sender(row), workload_busiest_receiver(row)};
        if (get_count(row, FIELD_SUBSCRIBER_COUNT) > 1)
            title = "CPU and memory, with the busiest subscriber; ddsweep's pacer is counted apart";
        for (size_t i = 0; i < COUNT_OF(ends) && ends[i]; i++) {
            table_add_row(&table, (struct record){row, .item = ends[i]});
            table_put(&table, i == 0 ? name : "");
        }
    }
    print_table(printer, title, &table);
}

/* The closing lines have all there is to say of a single row. */
static void print_deadlines(struct table_printer *printer, json_t *rows)
{
    struct table table = table_of_named_rows(printer, rows, deadline_columns);
    const char *name;
    json_t *row;
    json_object_foreach(rows, name, row) {
        if (!get(row, FIELD_DEADLINE) || json_object_size(rows) == 1)
            continue;
        table_add_row(&table, (struct record){row, .item = get(row, FIELD_DEADLINE)});
        table_put(&table, name);
    }
    print_table(printer, "Messages that were lost or missed the deadline; at the right, by the measured one-way time",
                &table);
}

static void print_loads(struct table_printer *printer, const json_t *result, json_t *rows)
{
    const char *name;
    json_t *row, *load;
    size_t i;
    struct table table = table_of_named_rows(printer, rows, load_columns);
    json_object_foreach(rows, name, row) {
        json_array_foreach(get(row, FIELD_LOADS), i, load) {
            table_add_row(&table, (struct record){row, get(load, FIELD_LATENCY_NS), load});
            table_put(&table, i == 0 ? name : "");
        }
    }
    print_table(printer, "The loads; latency in µs, from when each message was due", &table);
    table = table_of_named_rows(printer, rows, load_effect_columns);
    json_object_foreach(rows, name, row) {
        const json_t *twin = workload_unloaded_twin(result, row);
        if (!twin)
            continue;
        table_add_row(&table, load_effect_record(row, twin));
        table_put(&table, name);
    }
    bool round_trips = text_is(get_text(result, FIELD_TEST), "latency");
    print_table(printer,
                round_trips ? "Round trip in µs, without and with the load"
                            : "Latency in µs, without and with the load",
                &table);
    print_footnotes(printer);
}

void workload_print_cpu(struct table_printer *printer, const json_t *result)
{
    json_t *subjects = naming_subjects(result), *rows = naming_index(subjects, naming_differences(subjects));
    print_cpu(printer, rows);
    json_decref(rows);
    json_decref(subjects);
}

void workload_print_tables(struct table_printer *printer, const json_t *result)
{
    json_t *subjects = naming_subjects(result), *rows = naming_index(subjects, naming_differences(subjects));
    print_deadlines(printer, rows);
    print_loads(printer, result, rows);
    json_decref(rows);
    json_decref(subjects);
}

void workload_print_answers(FILE *out, const json_t *result)
{
    struct arena arena = {0};
    struct answers answers = workload_answers(&arena, result);
    for (size_t i = 0; i < answers.count; i++)
        fprintf(out, "%s\n", answers.sentences[i].text);
    arena_free(&arena);
}
