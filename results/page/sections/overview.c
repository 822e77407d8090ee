/* One line for each of several results. */
#include "results/page/sections/sections.h"

/* Of the smallest size, the highest rate that was sustained; or else the first row. */
static const struct reading *typical_row(struct selection rows)
{
    const struct reading *chosen = rows.count ? least(rows, FACET_SIZE) : NULL;
    for (size_t i = 0; i < rows.count; i++) {
        const struct reading *row = rows.items[i];
        if (text_is(row->facets[FACET_SIZE], chosen->facets[FACET_SIZE]) && json_is_true(get(row->row, "sustained")) &&
            (!json_is_true(get(chosen->row, "sustained")) || row->at[FACET_RATE] > chosen->at[FACET_RATE]))
            chosen = row;
    }
    return chosen;
}

static void add_status(struct grid *grid, const struct source *source, const struct reading *row, bool lossy)
{
    const char *text = source_status(source);
    enum tone tone = source_is_ok(source) ? TONE_GOOD : TONE_BAD;
    size_t i, unmet = 0;
    const json_t *requirement;
    json_array_foreach(get(source->result, "requirements"), i, requirement)
        unmet += !json_is_true(get(requirement, "met"));
    const char *doubts[] = {
        unmet ? "requirement not met" : "", lossy ? "lost messages" : "",
        text_is(source_verdict(source), "verified") ? "" : say(grid->arena, "path %s", source_verdict(source)),
        !row                 ? ""
        : is_overloaded(row) ? "not sustained"
                             : reading_caveat(grid->arena, row)};
    for (i = 0; i < COUNT_OF(doubts); i++) {
        if (!doubts[i][0])
            continue;
        text = tone == TONE_GOOD ? doubts[i] : join(grid->arena, text, ", ", doubts[i]);
        tone = tone == TONE_BAD || unmet ? TONE_BAD : TONE_DOUBT;
    }
    grid_verdict(grid, "Status", text, tone);
}

static void add_result(struct grid *grid, const struct readings *readings, const struct source *source)
{
    struct selection rows = keep(grid->arena, keep_source(readings->rows, source), is_outcome);
    const struct reading *row = typical_row(rows);
    struct selection capacities = keep_source(readings->capacities, source);
    grid_add_row(grid);
    grid_text(grid, "Result", source->label);
    add_status(grid, source, row, keep(grid->arena, rows, has_loss).count > 0);
    grid_text(grid, "Test", get_text(source->result, "test"));
    grid_text(grid, "Transport", get_text(get(source->result, "path"), "transport"));
    if (!row)
        return;
    grid_time(grid, "50 %", row->latency, "p50");
    grid_time(grid, "99 %", row->latency, "p99");
    grid_figure(grid, "Lost", row->row, "lost", 0);
    const struct reading *capacity = capacities.count ? least(capacities, FACET_SIZE) : NULL;
    const char *rate = capacity ? number_text(grid->arena, capacity->capacity, 0) : "";
    grid_number(grid, "Sustainable /s", capacity && !is_flat_out(capacity) ? rate : "");
    grid_number(grid, "Flat out /s", capacity && is_flat_out(capacity) ? rate : "");
    grid_text(grid, "Latency is", row->measure);
    grid_text(grid, "At", describe(grid->arena, row, BY_FACETS));
}

void write_overview(struct document *document)
{
    if (document->readings.source_count < 2)
        return;
    struct grid grid = {document->arena, NULL,
                        "One row of each result: its smallest size, at the highest rate that it sustained. "
                        "Times are in µs."};
    for (size_t i = 0; i < document->readings.source_count; i++)
        add_result(&grid, &document->readings, &document->readings.sources[i]);
    document_section(document, "Overview");
    document_table(document, &grid);
}
