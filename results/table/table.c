#include "results/table/table.h"

#include "results/stats/distribution.h"

#include <inttypes.h>
#include <stdio.h>

int table_decimals_for(double typical_ns)
{
    if (typical_ns <= 0 || typical_ns >= 10000)
        return 1;
    return typical_ns >= 2000 ? 2 : 3;
}

static void add_columns(struct table *table, const struct column *list, enum origin from)
{
    for (; list->page_heading || list->text_heading || list->group; list++) {
        struct column column = *list;
        const char *heading = table->form == FORM_PAGE ? column.page_heading : column.text_heading;
        size_t first = table->column_count;
        if (column.from == FROM_ROW)
            column.from = from;
        if (column.group)
            add_columns(table, column.group, column.from);
        else if (heading && first < MOST_COLUMNS)
            table->columns[table->column_count++] = column;
        if (column.gap && table->column_count > first)
            table->columns[first].gap = column.gap;
    }
}

void table_add_columns(struct table *table, const struct column *columns)
{
    add_columns(table, columns, FROM_ROW);
}

struct table table_new(struct arena *arena, enum form form, const struct column *columns)
{
    struct table table = {arena, form};
    table_add_columns(&table, columns);
    return table;
}

static struct cell time_in_text(const struct table *table, const struct column *column, const json_t *times)
{
    int decimals = table->decimals;
    if (column->type == CELL_STREAM_TIME) {
        if (get_count(times, FIELD_COUNT) == 0)
            return (struct cell){"-"};
        decimals = table_decimals_for(get_number(times, FIELD_P50));
    }
    if (!json_is_number(get(times, column->field)))
        return (struct cell){"n/a",
                             .missing = get(times, FIELD_NOTE) ? get_text(times, FIELD_NOTE) : "there were no samples"};
    double microseconds = get_number(times, column->field) / 1000;
    while (decimals > 0 && snprintf(NULL, 0, "%.*f", decimals, microseconds) > column->width)
        decimals--;
    return (struct cell){say(table->arena, "%.*f", decimals, microseconds),
                         .thin = distribution_is_thin(times, column->field)};
}

static const char *why_missing(const json_t *times)
{
    if (get_text(times, FIELD_NOTE)[0])
        return get_text(times, FIELD_NOTE);
    return figure(times, FIELD_COUNT) == 0 ? "there were no samples" : "the result holds no valid figure";
}

static struct cell time_on_page(struct table *table, const struct column *column, const json_t *times)
{
    double ns = figure(times, column->field);
    const char *text = number_text(table->arena, ns / 1000, table_decimals_for(get_number(times, FIELD_P50)));
    if (isnan(ns)) {
        table_note(table, say(table->arena, "n/a: %s.", why_missing(times)));
    } else if (distribution_is_thin(times, column->field)) {
        text = say(table->arena, "%s" THIN_MARK, text);
        table_note(table, THIN_NOTE);
    }
    return (struct cell){text};
}

/* Scripts read plain text, so it has bare digits. A page groups them, and also shows results that are damaged. */
static const char *number_of(const struct table *table, const struct column *column, const json_t *object)
{
    double unit = column->unit > 0 ? column->unit : 1;
    if (table->form == FORM_TEXT && column->type == CELL_COUNT)
        return say(table->arena, "%" PRIu64, get_count(object, column->field));
    if (table->form == FORM_TEXT)
        return say(table->arena, "%.*f", column->decimals, get_number(object, column->field) / unit);
    if (!get(object, column->field) && column->unit == 0)
        return "";
    return number_text(table->arena, figure(object, column->field) / unit, column->decimals);
}

static struct cell read_cell(struct table *table, const struct column *column, const struct record *record)
{
    const json_t *objects[] = {record->row, record->times, record->item, record->second_times, record->third_times};
    const json_t *object = objects[column->from];
    if (column->compute)
        return (struct cell){column->compute(&(struct cell_input){table, column, record->row, object}), column->tone};
    if (column->type == CELL_COUNT || column->type == CELL_NUMBER)
        return (struct cell){number_of(table, column, object)};
    if (column->type != CELL_TIME && column->type != CELL_STREAM_TIME)
        return (struct cell){get_text(object, column->field)};
    return table->form == FORM_TEXT ? time_in_text(table, column, object) : time_on_page(table, column, object);
}

static void set_cell(struct table *table, size_t at, struct cell cell)
{
    if (!cell.text[0])
        return;
    table->last->cells[at] = cell;
    table->used[at] = true;
}

static bool is_given(const struct column *column)
{
    return !column->field && !column->compute;
}

void table_add_empty_row(struct table *table)
{
    struct table_row *row = arena_array(table->arena, 1, sizeof *row);
    if (table->last)
        table->last->next = row;
    else
        table->first = row;
    table->last = row;
    table->row_count++;
    table->next_given = 0;
}

void table_add_row(struct table *table, struct record record)
{
    table_add_empty_row(table);
    for (size_t i = 0; i < table->column_count; i++)
        if (!is_given(&table->columns[i]))
            set_cell(table, i, read_cell(table, &table->columns[i], &record));
}

void table_put_verdict(struct table *table, const char *text, enum tone tone)
{
    while (table->next_given < table->column_count && !is_given(&table->columns[table->next_given]))
        table->next_given++;
    if (table->next_given < table->column_count)
        set_cell(table, table->next_given++, (struct cell){text, tone});
}

void table_put(struct table *table, const char *text)
{
    table_put_verdict(table, text, TONE_PLAIN);
}

void table_note(struct table *table, const char *note)
{
    for (size_t i = 0; i < table->note_count; i++)
        if (text_is(table->notes[i], note))
            return;
    if (table->note_count < MOST_NOTES)
        table->notes[table->note_count++] = note;
}
