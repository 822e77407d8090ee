#include "results/page/sections/sheet.h"

#include "results/table/type_columns.h"

struct sheet sheet_new(struct arena *arena, const struct reading *first, unsigned shown, const struct column *columns)
{
    const struct column facets[1 + FACET_COUNT + 1] = {
        {"Result"},
        {"Size", .type = CELL_FORMATTED},
        {"Reliability"},
        {"Fan-out"},
        {"Echoer"},
        {"Offered", .type = CELL_FORMATTED},
        {get(first->row, FIELD_PHASE) ? "Phase" : "Detail"},
    };
    struct sheet sheet = {table_new(arena, FORM_PAGE, facets), shown};
    table_add_columns(&sheet.table, columns);
    return sheet;
}

/* A doubtful row is marked in its first cell, which is in sight even where the remarks at its end are not. */
static void add_row(struct sheet *sheet, const struct reading *reading, struct record record)
{
    const char *texts[1 + FACET_COUNT] = {sheet->shown & BY_RESULT ? reading->source->name : ""};
    for (enum facet facet = 0; facet < FACET_COUNT; facet++) {
        const char *text = reading->facets[facet];
        if (facet == FACET_DETAIL && !text[0])
            text = get_text(reading->row, FIELD_PHASE);
        texts[1 + facet] = sheet->shown & BY(facet) ? text : "";
    }
    enum tone tone = reading_doubt(reading)[0] ? TONE_DOUBT : TONE_PLAIN;
    table_add_row(&sheet->table, record);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        table_put_verdict(&sheet->table, texts[i], tone);
        if (texts[i][0])
            tone = TONE_PLAIN;
    }
}

void sheet_add_record(struct sheet *sheet, const struct reading *reading, struct record record)
{
    add_row(sheet, reading, record);
}

static void put_remarks(struct table *table, const struct reading *reading)
{
    const char *text = reading_doubt(reading);
    if (json_is_true(get(reading->row, FIELD_PREEMPTED)) || json_is_true(get(reading->row, FIELD_STOLEN))) {
        text = join(table->arena, text, ", ", "disturbed");
        table_note(table,
                   "Disturbed: the host preempted a process or its hypervisor stole time, which lengthens the tail.");
    }
    table_put_verdict(table, text, TONE_DOUBT);
}

void sheet_add_main(struct sheet *sheet, const struct reading *reading)
{
    add_row(sheet, reading, (struct record){reading->row, reading->latency});
    put_remarks(&sheet->table, reading);
}

void sheet_add_other(struct sheet *sheet, const struct reading *reading)
{
    const json_t *distribution = get(reading->row, sheet->field);
    if (!(figure(distribution, FIELD_COUNT) > 0))
        return;
    add_row(sheet, reading, (struct record){reading->row, distribution});
    put_remarks(&sheet->table, reading);
}

void sheet_add_derived(struct sheet *sheet, const struct reading *reading)
{
    if (!get(reading->row, FIELD_ONE_WAY_NS))
        return;
    add_row(sheet, reading, (struct record){reading->row, get(reading->row, FIELD_ONE_WAY_NS)});
    if (get(reading->row, FIELD_RETURN_LEG_NS))
        table_note(&sheet->table, "What is subtracted is the return leg: half the median of a one-to-one baseline.");
    put_remarks(&sheet->table, reading);
}

void sheet_add_measured(struct sheet *sheet, const struct reading *reading)
{
    json_t *by_cookie = get(reading->row, FIELD_MEASURED_ONE_WAY_NS), *distribution;
    const char *cookie;
    json_object_foreach(by_cookie, cookie, distribution) {
        add_row(sheet, reading, (struct record){reading->row, distribution});
        table_put(&sheet->table, reading->at[FACET_FAN_OUT] > 1 ? cookie : "");
        put_remarks(&sheet->table, reading);
    }
}

static const char *range_text(struct arena *arena, struct range range, double unit, int decimals)
{
    if (isnan(range.low))
        return "n/a";
    return say(arena, "%s – %s", number_text(arena, range.low / unit, decimals),
               number_text(arena, range.high / unit, decimals));
}

static void put_time_range(struct table *table, const struct reading *reading, const struct result_field *field)
{
    const char *text = range_text(table->arena, repetition_range(reading->row, reading->latency_field, field), 1000,
                                  table_decimals_for(get_number(reading->latency, FIELD_P50)));
    if (repetition_is_thin(reading->row, reading->latency_field, field)) {
        text = say(table->arena, "%s" THIN_MARK, text);
        table_note(table, THIN_NOTE);
    }
    table_put(table, text);
}

const struct column spread_columns[] = {
    {"Repetitions", .type = CELL_FORMATTED},
    {"50 %, pooled", .type = CELL_TIME, .field = FIELD_P50, .from = FROM_TIMES},
    {"50 %, range", .type = CELL_FORMATTED},
    {"99 %, pooled", .type = CELL_TIME, .field = FIELD_P99, .from = FROM_TIMES},
    {"99 %, range", .type = CELL_FORMATTED},
    {"Achieved /s, range", .type = CELL_FORMATTED},
    {0},
};

void sheet_add_spread(struct sheet *sheet, const struct reading *reading)
{
    struct table *table = &sheet->table;
    size_t repetitions = json_array_size(get(reading->row, FIELD_REPETITIONS));
    if (repetitions == 0)
        return;
    add_row(sheet, reading, (struct record){reading->row, reading->latency});
    table_put(table, say(table->arena, "%zu", repetitions));
    put_time_range(table, reading, FIELD_P50);
    put_time_range(table, reading, FIELD_P99);
    struct range rates = repetition_range(reading->row, NULL, FIELD_ACHIEVED_RATE);
    table_put(table, isnan(rates.low) ? "" : range_text(table->arena, rates, 1, 0));
}

void sheet_add_rates(struct sheet *sheet, const struct reading *reading)
{
    const char *caveat = reading_caveat(sheet->table.arena, reading);
    bool sustained = json_is_true(get(reading->row, FIELD_SUSTAINED));
    add_row(sheet, reading, (struct record){reading->row});
    if (caveat[0])
        table_put_verdict(&sheet->table, caveat, TONE_DOUBT);
    else
        table_put_verdict(&sheet->table, get_text(reading->row, FIELD_REASON), sustained ? TONE_GOOD : TONE_PLAIN);
}

const struct column search_columns[] = {{"Rate /s", .type = CELL_FORMATTED}, {"The median of"}, {0}};

void sheet_add_search(struct sheet *sheet, const struct reading *reading)
{
    struct table *table = &sheet->table;
    if (is_flat_out(reading))
        return;
    add_row(sheet, reading, (struct record){reading->row});
    table_put(table, number_text(table->arena, reading->capacity, 0));
    if (isnan(reading->capacity))
        table_note(table, "n/a: no rate was confirmed.");
    size_t i;
    const json_t *repetition;
    const char *each = "";
    json_array_foreach(get(reading->row, FIELD_REPETITIONS), i, repetition) {
        double rate = figure(repetition, FIELD_MAX_SUSTAINED_RATE);
        each = join(table->arena, each, "; ", isnan(rate) ? "none" : number_text(table->arena, rate, 0));
    }
    table_put(table, each);
}

void sheet_add_breakdown(struct sheet *sheet, const struct reading *reading)
{
    const json_t *parts = get(reading->row, FIELD_EXPLAIN);
    if (json_is_object(parts))
        add_row(sheet, reading, (struct record){reading->row, reading->latency, parts});
}

void sheet_add_octets(struct sheet *sheet, const struct reading *reading)
{
    if (has_octets(reading->row))
        add_row(sheet, reading, type_record(reading->row));
}

const struct column delivery_columns[] = {
    {"Counted at"},
    {"Sent", .type = CELL_COUNT, .field = FIELD_SENT},
    {"Received", .type = CELL_COUNT, .field = FIELD_RECEIVED},
    {"Lost", .type = CELL_COUNT, .field = FIELD_LOST},
    {"Late", .type = CELL_COUNT, .field = FIELD_LATE},
    {"Duplicates", .type = CELL_COUNT, .field = FIELD_DUPLICATES},
    {"Reordered", .type = CELL_COUNT, .field = FIELD_REORDERED},
    {0},
};

static void add_if_irregular(struct sheet *sheet, const struct reading *reading, const json_t *counts,
                             const char *where)
{
    if (figure(counts, FIELD_LOST) > 0 || figure(counts, FIELD_LATE) > 0 || figure(counts, FIELD_DUPLICATES) > 0 ||
        figure(counts, FIELD_REORDERED) > 0) {
        add_row(sheet, reading, (struct record){counts});
        table_put(&sheet->table, where);
    }
}

void sheet_add_delivery(struct sheet *sheet, const struct reading *reading)
{
    struct arena *arena = sheet->table.arena;
    size_t i;
    const json_t *subscriber;
    if (reading->source->test == LATENCY_TEST)
        add_if_irregular(sheet, reading, reading->row, "publisher (echoes)");
    json_array_foreach(get(reading->row, FIELD_SUBSCRIBERS), i, subscriber)
        add_if_irregular(sheet, reading, subscriber,
                         say(arena, "subscriber %s", number_text(arena, figure(subscriber, FIELD_COOKIE), 0)));
}

static const char *process_name(const struct cell_input *input)
{
    struct arena *arena = input->table->arena;
    double cookie = figure(input->row, FIELD_COOKIE);
    return join(arena, get_text(input->row, FIELD_ROLE), " ", cookie > 0 ? number_text(arena, cookie, 0) : "");
}

const struct column process_columns[] = {
    {"Process", .compute = process_name},
    {"Host", .field = FIELD_HOST_NAME},
    {"CPU, % of a core", .type = CELL_NUMBER, .field = FIELD_CPU_PERCENT, .decimals = 1},
    {"Peak MB", .type = CELL_NUMBER, .field = FIELD_MAX_RSS_BYTES, .unit = 1e6, .decimals = 1},
    {0},
};

/* Processes belong to the whole result, so their rows name no size or rate. */
void sheet_add_processes(struct sheet *sheet, const struct reading *reading)
{
    size_t i;
    const json_t *process;
    if (!text_is(get_text(reading->row, FIELD_PHASE), "overall"))
        return;
    json_array_foreach(get(reading->source->result, FIELD_PROCESSES), i, process) {
        table_add_row(&sheet->table, (struct record){process});
        table_put(&sheet->table, sheet->shown & BY_RESULT ? reading->source->name : "");
    }
}

void sheet_add_stability(struct sheet *sheet, const struct reading *reading)
{
    const json_t *persistence = get(reading->source->result, FIELD_PERSISTENCE);
    if (persistence)
        add_row(sheet, reading, (struct record){reading->row, .item = persistence});
}

void sheet_add_stores(struct sheet *sheet, const struct reading *reading)
{
    size_t i;
    const json_t *store;
    json_array_foreach(get(reading->row, FIELD_STORES), i, store)
        add_row(sheet, reading, (struct record){reading->row, .item = store});
}

static const char *recovery_time(const struct cell_input *input)
{
    return time_text(input->table->arena, figure(input->row, FIELD_DURATION_NS));
}

const struct column recovery_columns[] = {
    {"Subscriber", .type = CELL_COUNT, .field = FIELD_COOKIE},
    {"Recovered", .type = CELL_COUNT, .field = FIELD_RECOVERED},
    {"Time", .type = CELL_FORMATTED, .compute = recovery_time},
    {"Messages /s", .type = CELL_NUMBER, .field = FIELD_MESSAGE_RATE},
    {"Unavailable", .type = CELL_COUNT, .field = FIELD_UNAVAILABLE},
    {0},
};

void sheet_add_recoveries(struct sheet *sheet, const struct reading *reading)
{
    size_t i;
    const json_t *recovery;
    json_array_foreach(get(reading->row, FIELD_RECOVERIES), i, recovery)
        add_row(sheet, reading, (struct record){recovery});
}
