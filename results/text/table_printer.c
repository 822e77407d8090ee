#include "results/text/table_printer.h"

#include <stdlib.h>
#include <sys/param.h>

int printed_width(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += (*text & 0xc0) != 0x80;
    return width;
}

static bool is_time(const struct column *column)
{
    return column->type == CELL_TIME || column->type == CELL_STREAM_TIME;
}

/* A time ends in its mark or a space, so times stand two apart, and as far from the column before them. */
static const char *gap_before(const struct table *table, size_t at)
{
    if (table->columns[at].gap)
        return table->columns[at].gap;
    if (at == 0)
        return "";
    return is_time(&table->columns[at]) && !is_time(&table->columns[at - 1]) ? "  " : " ";
}

static void print_cell(FILE *out, const struct table *table, size_t at, const char *text)
{
    const struct column *column = &table->columns[at];
    int padding = MAX(abs(column->width) - printed_width(text), 0);
    if (!text[0] && !column->text_heading[0])
        return;
    if (column->width < 0)
        fprintf(out, "%s%s%*s", gap_before(table, at), text, padding, "");
    else
        fprintf(out, "%s%*s%s", gap_before(table, at), padding, "", text);
}

struct table printer_table(struct table_printer *printer, const struct column *columns)
{
    struct table table = table_new(&printer->arena, FORM_TEXT, columns);
    table.decimals = printer->decimals;
    return table;
}

void print_table_headings(const struct table_printer *printer, const struct table *table, enum line_end end)
{
    for (size_t i = 0; i < table->column_count; i++) {
        print_cell(printer->out, table, i, table->columns[i].text_heading);
        if (is_time(&table->columns[i]) && (i + 1 < table->column_count || end == KEEP_LAST_SPACE))
            fputc(' ', printer->out);
    }
    fputc('\n', printer->out);
}

void print_table_rows(struct table_printer *printer, struct table *table)
{
    for (const struct table_row *row = table->first; row; row = row->next) {
        for (size_t i = 0; i < table->column_count; i++) {
            const struct cell *cell = &row->cells[i];
            print_cell(printer->out, table, i, cell->text ? cell->text : "");
            if (is_time(&table->columns[i]))
                fputc(cell->thin ? '*' : ' ', printer->out);
            printer->saw_thin |= cell->thin;
            if (cell->missing)
                printer->missing = cell->missing;
        }
        fputc('\n', printer->out);
    }
    table->first = table->last = NULL;
    table->row_count = 0;
    arena_free(&printer->arena);
}

void print_headings(struct table_printer *printer, const struct column *columns)
{
    struct table table = printer_table(printer, columns);
    print_table_headings(printer, &table, KEEP_LAST_SPACE);
}

void print_record(struct table_printer *printer, const struct column *columns, struct record record)
{
    struct table table = printer_table(printer, columns);
    table_add_row(&table, record);
    print_table_rows(printer, &table);
}

void print_footnotes(struct table_printer *printer)
{
    if (printer->saw_thin && !printer->thin_explained)
        fputs("  * too few samples for this percentile: 99% needs 100, and 99.99% needs 10000\n", printer->out);
    if (printer->missing)
        fprintf(printer->out, "  n/a: %s\n", printer->missing);
    printer->thin_explained |= printer->saw_thin;
    printer->missing = NULL;
}
