#include "results/tuning/plain.h"

#include "results/text/table_printer.h"

#include <sys/param.h>

enum { WIDTH = 100 };

/* A number stays on one line with the word after it, which is usually its unit. */
static size_t word_length(const char *text)
{
    size_t length = strcspn(text, " ");
    if (length && text[length] == ' ' && text[length - 1] >= '0' && text[length - 1] <= '9')
        length += 1 + strcspn(text + length + 1, " ");
    return length;
}

/* The cursor is already at `indent`. */
static void print_wrapped(FILE *out, const char *text, size_t indent)
{
    for (size_t column = indent; *text; text += strspn(text, " ")) {
        size_t length = word_length(text);
        if (column > indent && column + 1 + length > WIDTH) {
            fprintf(out, "\n%*s", (int)indent, "");
            column = indent;
        }
        fprintf(out, "%s%.*s", column > indent ? " " : "", (int)length, text);
        column += length + (column > indent);
        text += length;
    }
    fputc('\n', out);
}

static void section(FILE *out, const char *heading)
{
    fprintf(out, "\n%s\n", heading);
}

static void paragraph(FILE *out, const char *text)
{
    print_wrapped(out, text, 0);
}

static void list(FILE *out, const struct cell *items, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        fputs("  - ", out);
        print_wrapped(out, items[i].text, 4);
    }
}

static void print_line(FILE *out, const struct table *table, const int *widths, const struct table_row *row)
{
    size_t column = 0;
    for (size_t i = 0; i < table->column_count; i++) {
        const char *text = row ? row->cells[i].text : table->columns[i].page_heading;
        bool is_words = table->columns[i].type == CELL_WORDS;
        if (!text)
            text = "";
        if (is_words && i + 1 == table->column_count) {
            fputs("  ", out);
            print_wrapped(out, text, column + 2);
            return;
        }
        int padding = widths[i] - printed_width(text);
        fprintf(out, "  %*s%s%*s", is_words ? 0 : padding, "", text, is_words ? padding : 0, "");
        column += 2 + (size_t)widths[i];
    }
    fputc('\n', out);
}

static void print_table(FILE *out, const struct table *table)
{
    int widths[MOST_COLUMNS];
    for (size_t i = 0; i < table->column_count; i++) {
        widths[i] = printed_width(table->columns[i].page_heading);
        for (const struct table_row *row = table->first; row; row = row->next)
            widths[i] = MAX(widths[i], printed_width(row->cells[i].text ? row->cells[i].text : ""));
    }
    print_line(out, table, widths, NULL);
    for (const struct table_row *row = table->first; row; row = row->next)
        print_line(out, table, widths, row);
    for (size_t i = 0; i < table->note_count; i++) {
        fputs("  ", out);
        print_wrapped(out, table->notes[i], 2);
    }
}

static void command(FILE *out, const char *text)
{
    fprintf(out, "  %s\n", text);
}

const struct format plain_format = {
    .section = section, .paragraph = paragraph, .list = list, .table = print_table, .command = command};
