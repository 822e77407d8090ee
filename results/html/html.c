/* The HTML format. */
#include "results/page/document.h"

static const unsigned char style[] = {
#include "page/page.css.inc"
};

static const unsigned char script[] = {
#include "page/page.js.inc"
};

/* Tables with more rows scroll, so that what follows them stays within reach. */
enum { LONG_TABLE = 24 };

/* Tables with more columns are set closer, so that their last is in sight on a laptop. */
enum { WIDE_TABLE = 12 };

/* In bytes. A short cell stays on one line, a longer one may wrap between words, and a long word may be broken. */
enum { SHORT_CELL = 16, LONG_CELL = 48, LONG_WORD = 48 };

static const char *const tone_classes[] = {"", " good", " doubt", " bad"};

void html_text(FILE *out, const char *text)
{
    while (*text) {
        size_t control = *text == '\n' || *text == '\t' ? 0 : control_length(text);
        if (control)
            fputs("\uFFFD", out);
        else if (strchr("&<>\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc(*text, out);
        text += control ? control : 1;
    }
}

void html_element(FILE *out, const char *open, const char *text, const char *close)
{
    fputs(open, out);
    html_text(out, text);
    fputs(close, out);
}

/* A browser would break a line after any dash of an option. */
static void write_prose(FILE *out, const char *open, const char *text, const char *close)
{
    struct arena arena = {0};
    fputs(open, out);
    for (const char *option = strstr(text, "--"); option; option = strstr(text, "--")) {
        size_t length = strspn(option, "-abcdefghijklmnopqrstuvwxyz0123456789");
        html_text(out, say(&arena, "%.*s", (int)(option - text), text));
        fprintf(out, "<span class=\"option\">%.*s</span>", (int)length, option);
        text = option + length;
    }
    html_element(out, "", text, close);
    arena_free(&arena);
}

static void begin(FILE *out, const char *title, const char *subtitle)
{
    static const char *const markers[MOST_LINES] = {
        "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0Z",
        "M-3.5-3.5h7v7h-7Z",
        "M0-4.7L4.5 3.5H-4.5Z",
        "M0-5L4.6 0L0 5L-4.6 0Z",
        "M0 4.7L4.5-3.5H-4.5Z",
        "M-1.5-5h3v3.5H5v3H1.5V5h-3V1.5H-5v-3h3.5Z",
        "M4.7 0L-3.5 4.5V-4.5Z",
        "M-4-4H4L1 0L4 4H-4L-1 0Z",
    };
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" "
          "content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n",
          out);
    html_element(out, "<title>", title, "</title>\n<style>\n");
    fwrite(style, 1, sizeof style, out);
    fputs("</style>\n</head>\n<body>\n<svg class=\"shapes\" aria-hidden=\"true\"><defs>", out);
    for (size_t i = 0; i < MOST_LINES; i++)
        fprintf(out, "<path id=\"m%zu\" d=\"%s\"/>", i, markers[i]);
    html_element(out, "</defs></svg>\n<main>\n<section class=\"head\">\n<h1>", title, "</h1>\n");
    html_element(out, "<p>", subtitle, "</p>\n");
}

static void section(FILE *out, const char *heading)
{
    html_element(out, "</section>\n<section>\n<h2>", heading, "</h2>\n");
}

static void paragraph(FILE *out, const char *text)
{
    write_prose(out, "<p>", text, "</p>\n");
}

static void list(FILE *out, const struct cell *items, size_t count)
{
    fputs("<ul>\n", out);
    for (size_t i = 0; i < count; i++) {
        fprintf(out, "<li class=\"item%s\">", tone_classes[items[i].tone]);
        write_prose(out, "", items[i].text, "</li>\n");
    }
    fputs("</ul>\n", out);
}

static const char *wrapping_of(const char *text)
{
    for (const char *word = text; *word; word += strcspn(word, " "), word += strspn(word, " "))
        if (strcspn(word, " ") > LONG_WORD)
            return " prose unbroken";
    if (strlen(text) > LONG_CELL)
        return " prose";
    return strlen(text) > SHORT_CELL ? " phrase" : "";
}

static void write_cell(FILE *out, const struct column *column, struct cell cell)
{
    const char *text = cell.text ? cell.text : "";
    if (column->type != CELL_WORDS && strstr(text, THIN_MARK))
        fputs("<td class=\"thin\">", out);
    else if (column->type != CELL_WORDS)
        fputs(cell.tone == TONE_DOUBT ? "<td class=\"doubt\">" : "<td>", out);
    else
        fprintf(out, "<td class=\"text%s%s%s\">", column->page_heading[0] ? "" : " second", wrapping_of(text),
                tone_classes[cell.tone]);
    write_prose(out, "", text, "</td>");
}

/* A column with an empty heading stands under that of the column before it. */
static void write_headings(FILE *out, const struct table *table)
{
    for (size_t i = 0; i < table->column_count; i++) {
        const struct column *column = &table->columns[i];
        if (!table->used[i] || !column->page_heading[0])
            continue;
        if (i + 1 < table->column_count && table->used[i + 1] && !column[1].page_heading[0])
            fputs("<th class=\"pair\" colspan=\"2\">", out);
        else
            fputs(column->type != CELL_WORDS ? "<th>" : "<th class=\"text\">", out);
        html_element(out, "", column->page_heading, "</th>");
    }
}

static void write_table(FILE *out, const struct table *table)
{
    fputs("<div class=\"table\">\n", out);
    if (table->title)
        html_element(out, "<h3>", table->title, "</h3>\n");
    if (table->caption)
        html_element(out, "<p class=\"caption\">", table->caption, "</p>\n");
    size_t columns = 0;
    for (size_t i = 0; i < table->column_count; i++)
        columns += table->used[i] && table->columns[i].page_heading[0];
    fprintf(out, "<div class=\"scroll%s%s\" tabindex=\"0\"><table>\n<thead><tr>",
            table->row_count > LONG_TABLE ? " long" : "", columns > WIDE_TABLE ? " wide" : "");
    write_headings(out, table);
    fputs("</tr></thead>\n<tbody>\n", out);
    for (const struct table_row *row = table->first; row; row = row->next) {
        fputs("<tr>", out);
        for (size_t i = 0; i < table->column_count; i++)
            if (table->used[i])
                write_cell(out, &table->columns[i], row->cells[i]);
        fputs("</tr>\n", out);
    }
    fputs("</tbody></table></div>\n", out);
    if (table->row_count > LONG_TABLE)
        fprintf(out, "<p class=\"note screen\">This table scrolls: it has %zu rows.</p>\n", table->row_count);
    for (size_t i = 0; i < table->note_count; i++)
        write_prose(out, "<p class=\"note\">", table->notes[i], "</p>\n");
    fputs("</div>\n", out);
}

/* Each option is kept on one line with its value, since a browser would break it after a dash. */
static void command(FILE *out, const char *text)
{
    struct arena arena = {0};
    fputs("<pre><code>", out);
    for (const char *end = strstr(text, " --"); end; end = strstr(text, " --")) {
        html_element(out, "<span>", say(&arena, "%.*s", (int)(end - text), text), "</span> ");
        text = end + 1;
    }
    html_element(out, "<span>", text, "</span></code></pre>\n");
    arena_free(&arena);
}

static void fold(FILE *out, const char *summary)
{
    html_element(out, "<details><summary>", summary, "</summary><div>\n");
}

static void unfold(FILE *out)
{
    fputs("</div></details>\n", out);
}

static void end(FILE *out)
{
    fputs("</section>\n</main>\n<script>\n", out);
    fwrite(script, 1, sizeof script, out);
    fputs("</script>\n</body>\n</html>\n", out);
}

const struct format html_format = {begin, section, paragraph, list, write_table, command, fold, unfold, end};
