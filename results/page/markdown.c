/* The Markdown format: CommonMark with GitHub's tables. */
#include "results/page/document.h"

#include <ctype.h>
#include <strings.h>
#include <sys/param.h>

/* Whether the character would be markup within a line, or would make a link of an address. */
static bool is_markup(const char *start, const char *at)
{
    if (*at == '_')
        return at == start || !isalnum((unsigned char)at[-1]) || !isalnum((unsigned char)at[1]);
    if (*at == ':')
        return at[1] && at[1] != ' ' && !isdigit((unsigned char)at[1]);
    if (*at == '.')
        return at - start >= 3 && strncasecmp(at - 3, "www", 3) == 0;
    return strchr("\\`*[]|~#$@", *at);
}

static void write_inline(FILE *out, const char *text)
{
    for (const char *at = text; *at;) {
        size_t control = control_length(at);
        if (control)
            fputs(isspace((unsigned char)*at) ? " " : "\uFFFD", out);
        else if (*at == '&')
            fputs("&amp;", out);
        else if (strchr("<>", *at))
            fputs(*at == '<' ? "&lt;" : "&gt;", out);
        else
            fprintf(out, "%s%c", is_markup(text, at) ? "\\" : "", *at);
        at += control ? control : 1;
    }
}

/* At the start of a line, an indent, a dash or a number would open a block of its own. */
static void write_block(FILE *out, const char *open, const char *text, const char *close)
{
    fputs(open, out);
    while (isspace((unsigned char)*text))
        text++;
    size_t digits = strspn(text, "0123456789");
    if (text[digits] && strchr(digits ? ".)" : "-+=", text[digits])) {
        fprintf(out, "%.*s\\%c", (int)digits, text, text[digits]);
        text += digits + 1;
    }
    write_inline(out, text);
    fputs(close, out);
}

static void paragraph(FILE *out, const char *text)
{
    write_block(out, "\n", text, "\n");
}

static void begin(FILE *out, const char *title, const char *subtitle)
{
    write_block(out, "# ", title, "\n");
    paragraph(out, subtitle);
}

static void section(FILE *out, const char *heading)
{
    write_block(out, "\n## ", heading, "\n");
}

static void list(FILE *out, const struct cell *items, size_t count)
{
    fputc('\n', out);
    for (size_t i = 0; i < count; i++)
        write_block(out, "- ", items[i].text, "\n");
}

/* Without a row, the headings. */
static void write_row(FILE *out, const struct table *table, const struct table_row *row)
{
    for (size_t i = 0; i < table->column_count; i++) {
        if (!table->used[i])
            continue;
        struct cell cell = row ? row->cells[i] : (struct cell){table->columns[i].page_heading};
        const char *emphasis = cell.tone >= TONE_DOUBT ? "**" : "";
        fprintf(out, "| %s", emphasis);
        write_inline(out, cell.text ? cell.text : "");
        fprintf(out, "%s ", emphasis);
    }
    fputs("|\n", out);
}

static void write_table(FILE *out, const struct table *table)
{
    if (table->title)
        write_block(out, "\n### ", table->title, "\n");
    if (table->caption)
        paragraph(out, table->caption);
    fputc('\n', out);
    write_row(out, table, NULL);
    for (size_t i = 0; i < table->column_count; i++)
        if (table->used[i])
            fputs(table->columns[i].type != CELL_WORDS ? "|--:" : "|---", out);
    fputs("|\n", out);
    for (const struct table_row *row = table->first; row; row = row->next)
        write_row(out, table, row);
    for (size_t i = 0; i < table->note_count; i++)
        paragraph(out, table->notes[i]);
}

/* Nothing can be escaped in a fence, so it is longer than any run of backticks within. */
static void write_fence(FILE *out, const char *text)
{
    size_t longest = 2, run = 0;
    for (; *text; text++) {
        run = *text == '`' ? run + 1 : 0;
        longest = MAX(longest, run);
    }
    fputc('\n', out);
    for (size_t i = 0; i <= longest; i++)
        fputc('`', out);
}

static void command(FILE *out, const char *text)
{
    write_fence(out, text);
    fputs("sh\n", out);
    for (const char *at = text; *at;) {
        size_t control = *at == '\n' || *at == '\t' ? 0 : control_length(at);
        if (control)
            fputs("\uFFFD", out);
        else
            fputc(*at, out);
        at += control ? control : 1;
    }
    write_fence(out, text);
    fputc('\n', out);
}

static void fold(FILE *out, const char *summary)
{
    (void)out, (void)summary;
}

static void nothing(FILE *out)
{
    (void)out;
}

const struct format markdown_format = {begin, section, paragraph, list, write_table, command, fold, nothing, nothing};
