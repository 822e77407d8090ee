/* One line for each of several results. */
#include "results/page/sections/sections.h"

/* Of the smallest size, the highest rate that was sustained; or else the first row. */
static const struct reading *typical_row(struct selection rows)
{
    const struct reading *chosen = rows.count ? least(rows, FACET_SIZE) : NULL;
    for (size_t i = 0; i < rows.count; i++) {
        const struct reading *row = rows.items[i];
        if (text_is(row->facets[FACET_SIZE], chosen->facets[FACET_SIZE]) &&
            json_is_true(get(row->row, FIELD_SUSTAINED)) &&
            (!json_is_true(get(chosen->row, FIELD_SUSTAINED)) || row->at[FACET_RATE] > chosen->at[FACET_RATE]))
            chosen = row;
    }
    return chosen;
}

static void add_status(struct table *table, const struct source *source, const struct reading *row, bool lossy)
{
    const char *text = source_status(source);
    enum tone tone = source_is_ok(source) ? TONE_GOOD : TONE_BAD;
    size_t i, unmet = 0;
    const json_t *requirement;
    json_array_foreach(get(source->result, FIELD_REQUIREMENTS), i, requirement)
        unmet += !json_is_true(get(requirement, FIELD_MET));
    const char *doubts[] = {
        unmet ? "requirement not met" : "",
        lossy ? "lost messages" : "",
        text_is(source_verdict(source), "verified") ? "" : say(table->arena, "path %s", source_verdict(source)),
        row ? reading_doubt(row) : "",
    };
    for (i = 0; i < COUNT_OF(doubts); i++) {
        if (!doubts[i][0])
            continue;
        text = tone == TONE_GOOD ? doubts[i] : join(table->arena, text, ", ", doubts[i]);
        tone = tone == TONE_BAD || unmet ? TONE_BAD : TONE_DOUBT;
    }
    table_put_verdict(table, text, tone);
}

static const struct column columns[] = {
    {"Result"},
    {"Status"},
    {"Test"},
    {"Transport"},
    {"50 %", .type = CELL_TIME, .field = FIELD_P50, .from = FROM_TIMES},
    {"99 %", .type = CELL_TIME, .field = FIELD_P99, .from = FROM_TIMES},
    {"Lost", .type = CELL_COUNT, .field = FIELD_LOST},
    {"Sustainable /s", .type = CELL_FORMATTED},
    {"Flat out /s", .type = CELL_FORMATTED},
    {"Latency is"},
    {"At"},
    {0},
};

static void add_result(struct table *table, const struct readings *readings, const struct source *source)
{
    struct selection rows = keep(table->arena, keep_source(readings->rows, source), is_outcome);
    const struct reading *row = typical_row(rows);
    struct selection capacities = keep_source(readings->capacities, source);
    if (row)
        table_add_row(table, (struct record){row->row, row->latency});
    else
        table_add_empty_row(table);
    table_put(table, source->label);
    add_status(table, source, row, keep(table->arena, rows, has_loss).count > 0);
    table_put(table, get_text(source->result, FIELD_TEST));
    table_put(table, get_text(get(source->result, FIELD_PATH), FIELD_TRANSPORT));
    if (!row)
        return;
    const struct reading *capacity = capacities.count ? least(capacities, FACET_SIZE) : NULL;
    const char *rate = capacity ? number_text(table->arena, capacity->capacity, 0) : "";
    table_put(table, capacity && !is_flat_out(capacity) ? rate : "");
    table_put(table, capacity && is_flat_out(capacity) ? rate : "");
    table_put(table, row->measure);
    table_put(table, describe(table->arena, row, BY_FACETS));
}

void write_overview(struct document *document)
{
    if (document->readings.source_count < 2)
        return;
    struct table table = table_new(document->arena, FORM_PAGE, columns);
    table.caption = "One row of each result: its smallest size, at the highest rate that it sustained. "
                    "Times are in µs.";
    for (size_t i = 0; i < document->readings.source_count; i++)
        add_result(&table, &document->readings, &document->readings.sources[i]);
    document_section(document, "Overview");
    document_table(document, &table);
}
