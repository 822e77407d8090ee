#include "results/text/series_text.h"

#include "results/page/floors.h"
#include "results/page/side_by_side.h"
#include "results/page/what_differs.h"
#include "results/text/table_printer.h"
#include "results/text/text.h"

#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

enum { WIDTH_OF_A_FILE = 120, MOST_HEADING_LINES = 6 };

void series_text_print_variants(FILE *out, const json_t *series, bool with_warnings)
{
    size_t i;
    json_t *result;
    json_array_foreach(get(series, FIELD_RESULTS), i, result) {
        json_t *shown = json_copy(result);
        if (!with_warnings)
            remove_field(shown, FIELD_WARNINGS);
        text_print_saved(out, shown, true);
        json_decref(shown);
    }
}

static const char *cell_text(const struct table_row *row, size_t column)
{
    return row->cells[column].text ? row->cells[column].text : "";
}

static int width_of(const struct table *table, size_t column)
{
    int width = 0;
    for (const struct table_row *row = table->first; row; row = row->next)
        width = MAX(width, printed_width(cell_text(row, column)));
    return width;
}

/* A negative width aligns left. */
static const char *padded(struct arena *arena, const char *text, int width)
{
    int padding = MAX(MAX(width, -width) - printed_width(text), 0);
    return width < 0 ? say(arena, "%s%*s", text, padding, "") : say(arena, "%*s%s", padding, "", text);
}

static void print_line(FILE *out, const char *line)
{
    size_t length = strlen(line);
    while (length > 0 && line[length - 1] == ' ')
        length--;
    fprintf(out, "%.*s\n", (int)length, line);
}

static void print_differences(FILE *out, struct arena *arena, const struct readings *readings)
{
    size_t settings;
    struct table table = what_differs_briefly(arena, readings, &settings);
    if (table.row_count == 0 && settings == 0)
        return;
    fputs("What else differs\n", out);
    for (const struct table_row *row = table.first; row; row = row->next) {
        const char *value = cell_text(row, 2);
        if (cell_text(row, 0)[0])
            fprintf(out, "  %s\n", cell_text(row, 0));
        fprintf(out, "    %s: %.*s\n", cell_text(row, 1), (int)strcspn(value, "\n"), value);
    }
    if (settings)
        fprintf(out, "  %zu setting%s of the middleware, which --html and --markdown list\n", settings,
                plural(settings));
    fputc('\n', out);
}

/* A label such as "fastdds, shmem" stands over its column in parts, one to a line. Empty past the last. */
static const char *heading_part(struct arena *arena, const char *label, size_t line)
{
    for (; line > 0; line--) {
        const char *comma = strstr(label, ", ");
        if (!comma)
            return "";
        label = comma + 2;
    }
    const char *end = strstr(label, ", ");
    return end ? say(arena, "%.*s", (int)(end - label), label) : label;
}

/* Returns the width of the whole table. A heading stands over a value and its ratio, and widens the latter. */
static int measure(const struct table *table, int widths[MOST_COLUMNS])
{
    int total = 0;
    for (size_t i = 0; i < table->column_count; i++)
        widths[i] = width_of(table, i);
    for (size_t i = SIDE_BY_SIDE_LEADING_COLUMNS; i + 1 < table->column_count; i += 2) {
        for (size_t line = 0; line < MOST_HEADING_LINES; line++) {
            int heading = printed_width(heading_part(table->arena, table->columns[i].page_heading, line));
            widths[i + 1] = MAX(widths[i + 1], heading - widths[i] - 1);
        }
        total += 3 + widths[i] + widths[i + 1];
    }
    return total + widths[0] + 2 + widths[1];
}

static void print_side_by_side(FILE *out, const struct table *table)
{
    struct arena *arena = table->arena;
    int widths[MOST_COLUMNS] = {0};
    measure(table, widths);
    for (size_t line = 0; line < MOST_HEADING_LINES; line++) {
        const char *text = padded(arena, "", widths[0] + 2 + widths[1]);
        for (size_t i = SIDE_BY_SIDE_LEADING_COLUMNS; i + 1 < table->column_count; i += 2)
            text = say(arena, "%s  %s", text,
                       padded(arena, heading_part(arena, table->columns[i].page_heading, line),
                              -(widths[i] + 1 + widths[i + 1])));
        if (text[strspn(text, " ")])
            print_line(out, text);
    }
    for (const struct table_row *row = table->first; row; row = row->next) {
        const char *text = say(arena, "%s  %s", padded(arena, cell_text(row, 0), -widths[0]),
                               padded(arena, cell_text(row, 1), widths[1]));
        for (size_t i = SIDE_BY_SIDE_LEADING_COLUMNS; i + 1 < table->column_count; i += 2)
            text = say(arena, "%s  %s %s", text, padded(arena, cell_text(row, i), widths[i]),
                       padded(arena, cell_text(row, i + 1), -widths[i + 1]));
        print_line(out, text);
    }
    for (size_t i = 0; i < table->note_count; i++)
        fprintf(out, "%s\n", table->notes[i]);
}

/* A table that wraps cannot be read, so variants that do not fit go into further ones. */
static struct tables tables_that_fit(struct arena *arena, const struct contest *contest)
{
    struct winsize window;
    bool on_terminal = ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    int room = on_terminal ? window.ws_col : WIDTH_OF_A_FILE, widths[MOST_COLUMNS] = {0};
    for (size_t most = MIN(contest->source_count, SIDE_BY_SIDE_MOST_RESULTS);; most--) {
        struct tables tables = side_by_side_tables(arena, contest, most);
        bool fits = true;
        for (size_t i = 0; i < tables.count; i++)
            fits &= measure(&tables.each[i], widths) <= room;
        if (fits || most <= 2)
            return tables;
    }
}

/* One to a line. */
static void print_sentences(FILE *out, const char *text)
{
    for (const char *end = strstr(text, ". "); end; end = strstr(text, ". ")) {
        fprintf(out, "%.*s\n", (int)(end + 1 - text), text);
        text = end + 2;
    }
    fprintf(out, "%s\n", text);
}

static void print_contest(FILE *out, struct arena *arena, const struct contest *contest)
{
    struct tables tables = tables_that_fit(arena, contest);
    const char *remark = floor_remark(arena, contest);
    if (remark[0]) {
        print_sentences(out, remark);
        fputc('\n', out);
    }
    for (size_t i = 0; i < tables.count; i++) {
        if (i == 0)
            fprintf(out, "%s, side by side\n", tables.each[i].title);
        else
            fputc('\n', out);
        print_side_by_side(out, &tables.each[i]);
    }
    const char *verdict = contest_verdict(arena, contest);
    if (verdict[0])
        print_sentences(out, verdict);
}

static void print_missing(FILE *out, const json_t *series, const struct readings *readings)
{
    size_t i, count = json_array_size(get(series, FIELD_SKIPPED_VARIANTS));
    const json_t *skipped;
    json_array_foreach(get(series, FIELD_SKIPPED_VARIANTS), i, skipped)
        fprintf(out, "Skipped '%s': %s\n", get_text(skipped, FIELD_LABEL), get_text(skipped, FIELD_WHY));
    for (const struct source *source = readings->sources; source < readings->sources + readings->source_count;
         source++) {
        const char *why = get_text(source->result, FIELD_ERROR);
        if (source_is_ok(source))
            continue;
        fprintf(out, "Unfinished '%s': %.*s\n", source->label, (int)strcspn(why, "\n"), why);
        count++;
    }
    if (count)
        fputc('\n', out);
}

void series_text_print_summary(FILE *out, const json_t *series)
{
    struct arena arena = {0};
    struct readings readings = readings_of(&arena, get(series, FIELD_RESULTS));
    struct contests contests = contests_of(&arena, &readings);
    print_differences(out, &arena, &readings);
    print_missing(out, series, &readings);
    for (size_t i = 0; i < contests.count; i++)
        print_contest(out, &arena, &contests.each[i]);
    arena_free(&arena);
}

void series_text_print_rivals(FILE *out, const json_t *results)
{
    struct arena arena = {0};
    struct readings readings = readings_of(&arena, results);
    struct contests contests = contests_of(&arena, &readings);
    for (size_t i = 0, printed = 0; i < contests.count; i++) {
        if (contest_count(&contests.each[i], STANDING_BEST) == 0)
            continue;
        if (printed++ == 0)
            print_differences(out, &arena, &readings);
        else
            fputc('\n', out);
        print_contest(out, &arena, &contests.each[i]);
    }
    arena_free(&arena);
}
