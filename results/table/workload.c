#include "results/table/workload.h"

#include "results/model/figure.h"
#include "results/model/naming.h"
#include "results/model/workload.h"

/* The CPU of more rows than this is left to the table. */
enum { MOST_CPU_SENTENCES = 2 };

static const char *number_cell(const struct cell_input *input)
{
    const struct column *column = input->column;
    double value = figure(input->object, column->field) / (column->unit > 0 ? column->unit : 1);
    if (input->table->form == FORM_PAGE || isnan(value))
        return number_text(input->table->arena, value, column->decimals);
    return say(input->table->arena, "%.*f", column->decimals, value);
}

static const char *pacer_cell(const struct cell_input *input)
{
    if (figure(input->object, FIELD_PACER_CPU_PERCENT) > 0)
        return number_cell(input);
    return input->table->form == FORM_PAGE ? "" : "-";
}

static const char *process_cell(const struct cell_input *input)
{
    return say(input->table->arena, "%s", naming_end(input->object).text);
}

static const struct column process_figures[] = {
    {"Process", "process", -14, .compute = process_cell, .gap = "  "},
    {"Host", .field = FIELD_HOST_NAME},
    {"% of a core", "% of a core", 11, CELL_FORMATTED, FIELD_CPU_PERCENT, number_cell, .decimals = 2},
    {"µs a message", "µs a message", 13, CELL_FORMATTED, FIELD_CPU_NS_PER_MESSAGE, number_cell, .unit = 1e3,
     .decimals = 2},
    {"Peak MB", "peak MB", 8, CELL_FORMATTED, FIELD_MAX_RSS_BYTES, number_cell, .unit = 1e6, .decimals = 1},
    {"Pacer, %", "pacer %", 8, CELL_FORMATTED, FIELD_PACER_CPU_PERCENT, pacer_cell, .decimals = 2},
    {0},
};

const struct column cpu_columns[] = {{.group = process_figures, .from = FROM_ITEM}, {0}};

static const char *cost_of(struct arena *arena, const json_t *process)
{
    double percent = figure(process, FIELD_CPU_PERCENT), ns = figure(process, FIELD_CPU_NS_PER_MESSAGE);
    if (isnan(percent + ns))
        return "";
    return say(arena, "%s %s %% of a core, %s a message, %s MB", naming_end(process).text,
               number_text(arena, percent, percent < 1 ? 2 : 1), time_text(arena, ns),
               number_text(arena, figure(process, FIELD_MAX_RSS_BYTES) / 1e6, 0));
}

static const char *cpu_sentence(struct arena *arena, const json_t *row)
{
    return join(arena, cost_of(arena, workload_sender(row)), "; ", cost_of(arena, workload_busiest_receiver(row)));
}

static void add(struct arena *arena, struct answers *answers, const char *topic, const char *name, struct cell sentence)
{
    if (!sentence.text[0])
        return;
    sentence.text = say(arena, "%s at %s: %s.", topic, name, sentence.text);
    answers->sentences[answers->count++] = sentence;
}

struct answers workload_answers(struct arena *arena, const json_t *result)
{
    json_t *subjects = naming_subjects(result), *row;
    for (size_t i = json_array_size(subjects); i-- > 0;)
        if (!figure_fits_row(&(struct figure){.kind = FIGURE_PERCENT}, json_array_get(subjects, i)))
            json_array_remove(subjects, i);
    json_t *rows = naming_index(subjects, naming_differences(subjects));
    struct answers answers = {arena_array(arena, json_object_size(rows), sizeof(struct cell))};
    const char *name;
    json_object_foreach(rows, name, row)
        if (json_object_size(rows) <= MOST_CPU_SENTENCES)
            add(arena, &answers, "CPU", name, (struct cell){cpu_sentence(arena, row)});
    json_decref(rows);
    json_decref(subjects);
    return answers;
}
