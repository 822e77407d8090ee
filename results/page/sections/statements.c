#include "results/page/sections/statements.h"

enum { MOST_NAMED = 4, MOST_UNFOLDED = 8 };

void add_statement(json_t *shared, const char *statement, size_t index)
{
    if (!json_object_get(shared, statement))
        json_object_set_new(shared, statement, json_array());
    json_array_append_new(json_object_get(shared, statement), json_integer((json_int_t)index));
}

const struct source *source_at(const struct document *document, const json_t *indices, size_t at)
{
    return &document->readings.sources[json_integer_value(json_array_get(indices, at))];
}

const char *labels_of(const struct document *document, const json_t *indices)
{
    size_t count = json_array_size(indices);
    if (count == document->readings.source_count)
        return count == 1 ? "" : "All results";
    const char *text = "";
    for (size_t i = 0; i < count && i < MOST_NAMED; i++)
        text = join(document->arena, text, "; ", source_at(document, indices, i)->label);
    return count > MOST_NAMED ? say(document->arena, "%s and %zu more", text, count - MOST_NAMED) : text;
}

/* A list of which only the start shows at first. */
static void write_list(struct document *document, const struct cell *items, size_t count, const char *noun)
{
    if (count)
        document->format->list(document_content(document), items, count < MOST_UNFOLDED ? count : MOST_UNFOLDED);
    if (count <= MOST_UNFOLDED)
        return;
    document->format->fold(document->out, count_text(document->arena, (double)(count - MOST_UNFOLDED), noun));
    document->format->list(document->out, items + MOST_UNFOLDED, count - MOST_UNFOLDED);
    document->format->unfold(document->out);
}

void write_statements(struct document *document, json_t *statements[TONE_BAD + 1], const char *noun)
{
    size_t count = 0;
    for (int tone = TONE_BAD; tone >= 0; tone--)
        count += json_object_size(statements[tone]);
    struct cell *items = arena_array(document->arena, count, sizeof *items), *next = items;
    for (int tone = TONE_BAD; tone >= 0; tone--) {
        const char *text;
        json_t *indices;
        json_object_foreach(statements[tone], text, indices)
            *next++ = (struct cell){join(document->arena, labels_of(document, indices), ": ", text), (enum tone)tone};
    }
    write_list(document, items, count, noun);
    for (int tone = TONE_BAD; tone >= 0; tone--)
        json_decref(statements[tone]);
}
