#include "results/table/workload.h"

#include "results/model/figure.h"
#include "results/model/naming.h"
#include "results/model/workload.h"

/* The CPU of more rows than this is left to the table. */
enum { MOST_CPU_SENTENCES = 2 };

enum { QUESTIONS = 3 }; /* CPU, deadline and load */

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

/* Enough decimals that a single miss does not show as 0 %. */
static const char *share_text(struct arena *arena, double percent)
{
    int decimals = percent > 0 ? 2 : 0;
    while (decimals < 9 && percent > 0 && percent * pow(10, decimals) < 10)
        decimals++;
    return number_text(arena, percent, decimals);
}

static const char *share_cell(const struct cell_input *input)
{
    return share_text(input->table->arena, figure(input->object, input->column->field));
}

static const char *limit_cell(const struct cell_input *input)
{
    return time_text(input->table->arena, figure(input->object, FIELD_LIMIT_NS));
}

static const struct column deadline_figures[] = {
    {"Deadline", .type = CELL_FORMATTED, .compute = limit_cell},
    {"Due", "due", 10, CELL_FORMATTED, FIELD_DUE, number_cell},
    {"Missed", "missed", 9, CELL_FORMATTED, FIELD_MISSED, number_cell},
    {"Share, %", "%", 8, CELL_FORMATTED, FIELD_MISSED_PERCENT, share_cell},
    {"Longest run", "in a row", 9, CELL_FORMATTED, FIELD_LONGEST_RUN, number_cell},
    {"Missed one-way", "one-way", 9, CELL_FORMATTED, FIELD_MISSED_ONE_WAY, number_cell, .gap = " | "},
    {"Share, %", "%", 8, CELL_FORMATTED, FIELD_MISSED_ONE_WAY_PERCENT, share_cell},
    {"Longest run", "in a row", 9, CELL_FORMATTED, FIELD_LONGEST_RUN_ONE_WAY, number_cell},
    {0},
};

const struct column deadline_columns[] = {{.group = deadline_figures, .from = FROM_ITEM}, {0}};

static const char *misses_text(struct arena *arena, const json_t *deadline, bool one_way)
{
    double missed = figure(deadline, one_way ? FIELD_MISSED_ONE_WAY : FIELD_MISSED);
    double percent = figure(deadline, one_way ? FIELD_MISSED_ONE_WAY_PERCENT : FIELD_MISSED_PERCENT);
    double run = figure(deadline, one_way ? FIELD_LONGEST_RUN_ONE_WAY : FIELD_LONGEST_RUN);
    if (missed == 0)
        return "none";
    return say(arena, "%s (%s %%, at most %s in a row)", number_text(arena, missed, 0), share_text(arena, percent),
               number_text(arena, run, 0));
}

static struct cell deadline_sentence(struct arena *arena, const json_t *row)
{
    const json_t *deadline = get(row, FIELD_DEADLINE);
    const char *method = get_text(row, FIELD_LATENCY_METHOD), *measure = "round trip";
    double missed = figure(deadline, FIELD_MISSED);
    if (!deadline)
        return (struct cell){""};
    if (isnan(missed))
        return (struct cell){"unknown, since a subscriber did not report the whole step", TONE_DOUBT};
    if (text_is(method, "measured") || text_is(method, "derived"))
        measure = say(arena, "%s one-way time", method);
    const char *text = say(arena, "of %s, %s missed %s", count_text(arena, figure(deadline, FIELD_DUE), measure),
                           misses_text(arena, deadline, false), time_text(arena, figure(deadline, FIELD_LIMIT_NS)));
    if (!text_is(method, "measured") && !isnan(figure(deadline, FIELD_MISSED_ONE_WAY)))
        text = say(arena, "%s; one way, %s did", text, misses_text(arena, deadline, true));
    return (struct cell){text, missed > 0 ? TONE_DOUBT : TONE_GOOD};
}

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
    struct answers answers = {arena_array(arena, QUESTIONS * json_object_size(rows), sizeof(struct cell))};
    const char *name;
    json_object_foreach(rows, name, row)
        if (json_object_size(rows) <= MOST_CPU_SENTENCES)
            add(arena, &answers, "CPU", name, (struct cell){cpu_sentence(arena, row)});
    json_object_foreach(rows, name, row)
        add(arena, &answers, "Deadline", name, deadline_sentence(arena, row));
    json_decref(rows);
    json_decref(subjects);
    return answers;
}
