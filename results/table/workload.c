#include "results/table/workload.h"

#include "base/number.h"
#include "results/model/figure.h"
#include "results/model/naming.h"
#include "results/model/workload.h"
#include "results/stats/distribution.h"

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

static double tail_ratio(const json_t *without, const json_t *with)
{
    return figure(with, FIELD_P99) / figure(without, FIELD_P99);
}

static const char *tail_ratio_cell(const struct cell_input *input)
{
    return number_text(input->table->arena, tail_ratio(input->object, row_latency(input->row)), 2);
}

const struct column load_effect_columns[] = {
    {"50 %, without", "50%", 8, CELL_STREAM_TIME, FIELD_P50, .from = FROM_TIMES},
    {"50 %, with", "loaded", 8, CELL_STREAM_TIME, FIELD_P50, .from = FROM_SECOND_TIMES},
    {"99 %, without", "99%", 8, CELL_STREAM_TIME, FIELD_P99, .from = FROM_TIMES, .gap = " | "},
    {"99 %, with", "loaded", 8, CELL_STREAM_TIME, FIELD_P99, .from = FROM_SECOND_TIMES},
    {"Ratio", "ratio", 6, CELL_FORMATTED, .compute = tail_ratio_cell, .from = FROM_TIMES},
    {"Max, without", "max", 8, CELL_STREAM_TIME, FIELD_MAX, .from = FROM_TIMES, .gap = " | "},
    {"Max, with", "loaded", 8, CELL_STREAM_TIME, FIELD_MAX, .from = FROM_SECOND_TIMES},
    {"Lost, without", "lost", 6, CELL_COUNT, FIELD_LOST, .from = FROM_ITEM, .gap = " | "},
    {"Lost, with", "loaded", 6, CELL_COUNT, FIELD_LOST},
    {0},
};

struct record load_effect_record(const json_t *row, const json_t *twin)
{
    return (struct record){row, row_latency(twin), twin, row_latency(row)};
}

static const char *load_name(struct arena *arena, const json_t *load)
{
    return say(arena, "%s at %s/s", size_text(arena, figure(load, FIELD_SIZE_BYTES)),
               hertz_label(get_number(load, FIELD_OFFERED_RATE)).text);
}

static const char *load_name_cell(const struct cell_input *input)
{
    return load_name(input->table->arena, input->object);
}

static const char *load_qos_cell(const struct cell_input *input)
{
    return get_text(get(input->object, FIELD_LOAD_POLICIES), FIELD_SUMMARY);
}

static const char *load_latency_cell(const struct cell_input *input)
{
    return text_is(get_text(input->object, FIELD_LATENCY_METHOD), "measured") ? "one-way" : "to receipt";
}

static const char *load_verdict_cell(const struct cell_input *input)
{
    return json_is_true(get(input->object, FIELD_REACHED)) ? "reached" : "not reached";
}

const struct column load_columns[] = {
    {"Load", "load", -19, .compute = load_name_cell, .from = FROM_ITEM, .gap = "  "},
    {"QoS", .compute = load_qos_cell, .from = FROM_ITEM},
    {"Achieved /s", "achieved", 10, CELL_FORMATTED, FIELD_ACHIEVED_RATE, number_cell, FROM_ITEM, .decimals = 2},
    {"Sent", .type = CELL_COUNT, .field = FIELD_SENT, .from = FROM_ITEM},
    {"Lost", "lost", 6, CELL_COUNT, FIELD_LOST, .from = FROM_ITEM},
    {"50 %", "50%", 8, CELL_STREAM_TIME, FIELD_P50, .from = FROM_TIMES},
    {"99 %", "99%", 8, CELL_STREAM_TIME, FIELD_P99, .from = FROM_TIMES},
    {"Max", "max", 8, CELL_STREAM_TIME, FIELD_MAX, .from = FROM_TIMES},
    {"Timed", "timed", -10, .compute = load_latency_cell, .from = FROM_ITEM},
    {"Verdict", "verdict", .compute = load_verdict_cell, .from = FROM_ITEM},
    {0},
};

static const char *change_text(struct arena *arena, const json_t *row, const json_t *twin,
                               const struct result_field *field)
{
    return say(arena, "from %s to %s", time_text(arena, figure(row_latency(twin), field)),
               time_text(arena, figure(row_latency(row), field)));
}

static struct cell load_sentence(struct arena *arena, const json_t *result, const json_t *row)
{
    const json_t *twin = workload_unloaded_twin(result, row), *load;
    if (!twin)
        return (struct cell){""};
    bool thin = distribution_is_thin(row_latency(row), FIELD_P99) || distribution_is_thin(row_latency(twin), FIELD_P99);
    struct cell sentence = {say(arena, "the median went %s, and the %s %s", change_text(arena, row, twin, FIELD_P50),
                                thin ? "maximum" : "99th percentile",
                                change_text(arena, row, twin, thin ? FIELD_MAX : FIELD_P99))};
    if (figure(row, FIELD_LOST) > 0)
        sentence.text = say(arena, "%s; %s were lost", sentence.text, number_text(arena, figure(row, FIELD_LOST), 0));
    size_t i;
    json_array_foreach(get(row, FIELD_LOADS), i, load) {
        if (json_is_true(get(load, FIELD_REACHED)))
            continue;
        sentence.tone = TONE_DOUBT;
        sentence.text = say(arena, "%s; the load of %s was not reached, only %s/s", sentence.text,
                            load_name(arena, load), number_text(arena, figure(load, FIELD_ACHIEVED_RATE), 2));
    }
    return sentence;
}

static const char *cost_of(struct arena *arena, const json_t *process)
{
    double percent = figure(process, FIELD_CPU_PERCENT), ns = figure(process, FIELD_CPU_NS_PER_MESSAGE);
    if (isnan(percent + ns))
        return "";
    return say(arena, "%s used %s %% of a core, %s a message, %s MB", naming_end(process).text,
               number_text(arena, percent, percent < 1 ? 2 : 1), time_text(arena, ns),
               number_text(arena, figure(process, FIELD_MAX_RSS_BYTES) / 1e6, 0));
}

static const char *cpu_sentence(struct arena *arena, const json_t *row)
{
    const char *upstream =
        join(arena, cost_of(arena, workload_sender(row)), "; ", cost_of(arena, workload_busiest_hub(row)));
    return join(arena, upstream, "; ", cost_of(arena, workload_busiest_receiver(row)));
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
    json_t *rows = naming_index(subjects, naming_differences(subjects) | naming_offered_rate());
    struct answers answers = {arena_array(arena, QUESTIONS * json_object_size(rows), sizeof(struct cell))};
    const char *name;
    json_object_foreach(rows, name, row)
        if (json_object_size(rows) <= MOST_CPU_SENTENCES)
            add(arena, &answers, "CPU", name, (struct cell){cpu_sentence(arena, row)});
    json_object_foreach(rows, name, row)
        add(arena, &answers, "Deadline", name, deadline_sentence(arena, row));
    json_object_foreach(rows, name, row)
        add(arena, &answers, "Latency", name, load_sentence(arena, result, row));
    json_decref(rows);
    json_decref(subjects);
    return answers;
}
