#include "results/text/type_text.h"

#include "base/text.h"
#include "results/table/type_columns.h"

void type_text_heading(FILE *out, const json_t *result)
{
    struct arena arena = {0};
    if (get(result, FIELD_TYPE))
        fprintf(out, "  type       %s\n", type_summary(&arena, result));
    arena_free(&arena);
}

void type_text_table(struct table_printer *printer, const json_t *result)
{
    const json_t *rows = get(result, FIELD_ROWS), *row;
    const struct column *columns = type_stream_columns;
    const char *subject = "latency in µs";
    if (text_is(get_text(result, FIELD_TEST), "latency")) {
        columns = type_latency_columns;
        subject = "round trips in µs";
    } else if (get(result, FIELD_SEARCHES)) {
        rows = get(result, FIELD_SEARCHES);
        columns = type_search_columns;
        subject = "the highest sustainable rate";
    }
    size_t i, printed = 0;
    json_array_foreach(rows, i, row) {
        if (!has_octets(row))
            continue;
        if (printed++ == 0) {
            print_footnotes(printer);
            fprintf(printer->out, "\n%s beside plain octets of the same size; %s\n",
                    get_text(get(result, FIELD_TYPE), FIELD_NAME), subject);
            print_headings(printer, columns);
        }
        print_record(printer, columns, type_record(row));
    }
    if (printed == 0)
        return;
    print_footnotes(printer);
    fputs("  message: its serialized bytes, without ddsweep's 16-byte header\n", printer->out);
}

void type_text_answer(FILE *out, const json_t *result)
{
    struct arena arena = {0};
    const char *answer = type_answer(&arena, result);
    if (answer[0])
        fprintf(out, "%s\n", answer);
    arena_free(&arena);
}
