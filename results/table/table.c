#include "results/table/table.h"

#include "results/stats/distribution.h"
#include "results/text/table_printer.h"

void grid_add_row(struct grid *grid)
{
    struct grid_row *row = arena_array(grid->arena, 1, sizeof *row);
    *(grid->last ? &grid->last->next : &grid->first) = row;
    grid->last = row;
    grid->row_count++;
}

static void fill(struct grid *grid, const char *heading, bool numeric, struct cell cell)
{
    size_t at = 0;
    while (at < grid->column_count && !text_is(grid->columns[at].heading, heading))
        at++;
    if (at == GRID_COLUMNS)
        return;
    if (at == grid->column_count)
        grid->columns[grid->column_count++] = (struct column){heading, numeric};
    if (cell.text[0]) {
        grid->columns[at].used = true;
        grid->last->cells[at] = cell;
    }
}

void grid_text(struct grid *grid, const char *heading, const char *text)
{
    fill(grid, heading, false, (struct cell){text});
}

void grid_verdict(struct grid *grid, const char *heading, const char *text, enum tone tone)
{
    fill(grid, heading, false, (struct cell){text, tone});
}

void grid_number(struct grid *grid, const char *heading, const char *text)
{
    fill(grid, heading, true, (struct cell){text});
}

void grid_figure(struct grid *grid, const char *heading, const json_t *object, const char *key, int decimals)
{
    grid_number(grid, heading, get(object, key) ? number_text(grid->arena, figure(object, key), decimals) : "");
}

static const char *why_missing(const json_t *distribution)
{
    if (get_text(distribution, "note")[0])
        return get_text(distribution, "note");
    return figure(distribution, "count") == 0 ? "there were no samples" : "the result holds no valid figure";
}

void grid_time(struct grid *grid, const char *heading, const json_t *distribution, const char *key)
{
    double ns = figure(distribution, key);
    const char *text = number_text(grid->arena, ns / 1000, table_decimals_for(get_number(distribution, "p50")));
    if (isnan(ns)) {
        grid_note(grid, say(grid->arena, "n/a: %s.", why_missing(distribution)));
    } else if (distribution_is_thin(distribution, key)) {
        text = say(grid->arena, "%s" THIN_MARK, text);
        grid_note(grid, THIN_NOTE);
    }
    grid_number(grid, heading, text);
}

void grid_flag_row(struct grid *grid)
{
    for (size_t i = 0; i < grid->column_count; i++) {
        if (grid->last->cells[i].text) {
            grid->last->cells[i].tone = TONE_DOUBT;
            return;
        }
    }
}

void grid_note(struct grid *grid, const char *note)
{
    for (size_t i = 0; i < grid->note_count; i++)
        if (text_is(grid->notes[i], note))
            return;
    if (grid->note_count < GRID_NOTES)
        grid->notes[grid->note_count++] = note;
}
