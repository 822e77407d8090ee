/* What the figures are figures of: the middleware, the QoS, the payload, and how receivers waited. */
#include "results/model/middleware.h"
#include "results/page/sections/sections.h"
#include "results/page/sections/statements.h"

static const char *middleware_text(struct arena *arena, const json_t *result)
{
    const json_t *middleware = get(result, FIELD_MIDDLEWARE);
    if (json_is_object(middleware))
        return say(arena, "%s", middleware_summarize(middleware).text);
    return json_is_null(middleware) ? "none" : "";
}

static const char *qos_text(struct arena *arena, const json_t *result)
{
    const char *text = "";
    size_t i;
    const json_t *qos;
    json_array_foreach(get(result, FIELD_POLICIES), i, qos)
        text = join(arena, text, "; ", get_text(qos, FIELD_SUMMARY));
    return text;
}

static const char *payload_text(struct arena *arena, const json_t *result)
{
    const json_t *config = get(result, FIELD_CONFIG);
    const char *source = get_text(config, CONFIG_PAYLOAD), *text = "not touched: only the header is written and read";
    if (text_is(get_text(result, FIELD_TEST), "market"))
        return "touched: every field is encoded and decoded";
    if (!get(config, CONFIG_TOUCH))
        return "";
    if (json_is_true(get(config, CONFIG_TOUCH)))
        text = "touched: every byte is written and verified";
    else if (source[0] && !text_is(source, "zeros"))
        text = say(arena, "written from %s, and not read", source);
    if (json_is_true(get(get(result, FIELD_PATH), FIELD_ZERO_COPY)))
        return say(arena, "%s; loaned, and not copied", text);
    return json_is_true(get(config, CONFIG_ZERO_COPY)) ? say(arena, "%s; loaned, but not proven free of copies", text)
                                                       : text;
}

static const char *waiting_text(struct arena *arena, const json_t *result)
{
    const json_t *config = get(result, FIELD_CONFIG);
    const char *receive = get_text(config, CONFIG_RECEIVE), *wait = get_text(config, CONFIG_WAIT);
    bool has_choice = json_is_object(get(result, FIELD_MIDDLEWARE)) && receive[0];
    return join(arena, wait, "; ", has_choice ? say(arena, "samples taken by %s", receive) : "");
}

static const struct aspect {
    const char *name;
    const char *(*text)(struct arena *arena, const json_t *result); /* empty if the result did not record it */
} aspects[] = {{"Middleware", middleware_text}, {"QoS", qos_text}, {"Payload", payload_text}, {"Wait", waiting_text}};

static void add_aspect(struct document *document, struct table *table, const struct aspect *aspect)
{
    json_t *statements = json_object(), *indices;
    const char *text, *name = aspect->name;
    for (size_t i = 0; i < document->readings.source_count; i++) {
        text = aspect->text(document->arena, document->readings.sources[i].result);
        add_statement(statements, text[0] ? text : "not recorded", i);
    }
    json_object_foreach(statements, text, indices) {
        table_add_empty_row(table);
        table_put(table, name);
        table_put(table, say(document->arena, "%s", text));
        table_put(table, labels_of(document, indices));
        name = "";
    }
    json_decref(statements);
}

void write_setup(struct document *document)
{
    struct table table =
        table_new(document->arena, FORM_PAGE, (const struct column[]){{"What"}, {"As measured"}, {"In"}, {0}});
    for (size_t i = 0; i < COUNT_OF(aspects); i++)
        add_aspect(document, &table, &aspects[i]);
    document_section(document, "Set-up");
    document_table(document, &table);
}
