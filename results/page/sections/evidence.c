/* What a reader needs in order to trust the figures or to repeat them: requirements, paths, warnings, settings, hosts
 * and commands. */
#include "base/number.h"
#include "results/model/losses.h"
#include "results/model/middleware.h"
#include "results/page/sections/sections.h"
#include "results/page/sections/statements.h"

static void add_requirements(struct table *table, const struct readings *readings, bool met)
{
    for (size_t i = 0, j; i < readings->source_count; i++) {
        const json_t *requirement;
        json_array_foreach(get(readings->sources[i].result, FIELD_REQUIREMENTS), j, requirement) {
            if (json_is_true(get(requirement, FIELD_MET)) != met)
                continue;
            table_add_row(table, (struct record){requirement});
            table_put_verdict(table, met ? "met" : "not met", met ? TONE_GOOD : TONE_BAD);
            table_put(table, readings->source_count > 1 ? readings->sources[i].label : "");
        }
    }
}

void write_requirements(struct document *document)
{
    static const struct column columns[] = {
        {"Verdict"},
        {"Condition", .field = FIELD_CONDITION},
        {"Found", .field = FIELD_FOUND},
        {"Result"},
        {"Row", .field = FIELD_ROW},
        {0},
    };
    struct table table = table_new(document->arena, FORM_PAGE, columns);
    add_requirements(&table, &document->readings, false);
    add_requirements(&table, &document->readings, true);
    document_section(document, "Requirements");
    document_table(document, &table);
}

static const char *path_text(struct arena *arena, const struct source *source)
{
    const json_t *path = get(source->result, FIELD_PATH);
    const char *name = get_text(path, get_text(path, FIELD_DESCRIPTION)[0] ? FIELD_DESCRIPTION : FIELD_TRANSPORT);
    return say(arena, "%s – %s: %s.", name[0] ? name : "The path", source_verdict(source),
               get_text(path, FIELD_EVIDENCE)[0] ? get_text(path, FIELD_EVIDENCE) : "no evidence was recorded");
}

void write_paths(struct document *document)
{
    json_t *statements[] = {NULL, json_object(), json_object(), json_object()};
    for (size_t i = 0; i < document->readings.source_count; i++) {
        const struct source *source = &document->readings.sources[i];
        const char *verdict = source_verdict(source);
        enum tone tone = TONE_BAD;
        if (text_is(verdict, "verified"))
            tone = TONE_GOOD;
        else if (text_is(verdict, "unverified"))
            tone = TONE_DOUBT;
        add_statement(statements[tone], path_text(document->arena, source), i);
    }
    document_section(document, "Path");
    write_statements(document, statements, "more path");
}

void write_warnings(struct document *document)
{
    json_t *statements[] = {NULL, NULL, json_object(), json_object()};
    for (size_t i = 0, j; i < document->readings.source_count; i++) {
        const struct source *source = &document->readings.sources[i];
        const json_t *warning;
        if (!source_is_ok(source))
            add_statement(statements[TONE_BAD],
                          join(document->arena, say(document->arena, "Run %s", source_status(source)), ": ",
                               get_text(source->result, FIELD_ERROR)),
                          i);
        json_array_foreach(get(source->result, FIELD_WARNINGS), j, warning) {
            const json_t *known =
                json_is_string(warning) ? json_object_get(statements[TONE_DOUBT], json_string_value(warning)) : NULL;
            bool repeated = known && source_at(document, known, json_array_size(known) - 1) == source;
            if (json_is_string(warning) && !repeated)
                add_statement(statements[TONE_DOUBT], json_string_value(warning), i);
        }
    }
    document_section(document, "Warnings");
    write_statements(document, statements, "more warning");
}

void write_losses(struct document *document)
{
    json_t *statements[] = {[TONE_PLAIN] = json_object(), [TONE_DOUBT] = json_object(), [TONE_BAD] = NULL}, *value;
    const char *key;
    for (size_t i = 0; i < document->readings.source_count; i++) {
        json_t *losses = losses_by_row(document->readings.sources[i].result), *cures = losses_cures(losses);
        json_object_foreach(losses, key, value)
            add_statement(statements[TONE_DOUBT], join(document->arena, key, ": ", get_text(value, FIELD_TEXT)), i);
        json_object_foreach(cures, key, value)
            add_statement(statements[TONE_PLAIN], key, i);
        json_decref(cures);
        json_decref(losses);
    }
    document_section(document, "Where messages were lost");
    write_statements(document, statements, "more line");
}

static void add_setting(struct table *table, const char *name, const json_t *setting, const char *remark)
{
    table_add_empty_row(table);
    table_put(table, name);
    table_put(table, json_is_null(setting) ? "the default" : get_text(setting, FIELD_VALUE));
    if (get(setting, FIELD_WHY))
        table_put_verdict(table, "not applied", TONE_DOUBT);
    else
        table_put(table, text_is(get_text(setting, FIELD_FROM), "user") ? "you" : get_text(setting, FIELD_FROM));
    table_put(table, remark);
}

/* The user's settings come first. Addresses and ports are left to the JSON. */
static struct table settings_table(struct arena *arena, const json_t *middleware)
{
    static const char *const choosers[] = {"user", "ddsweep"};
    static const struct column columns[] = {{"Setting"}, {"Value"}, {"Chosen by"}, {"Remark"}, {0}};
    struct table table = table_new(arena, FORM_PAGE, columns);
    table.caption = say(arena, "%s.", capitalized(arena, middleware_summarize(middleware).text));
    json_t *settings = get(middleware, FIELD_SETTINGS), *setting, *link;
    const char *name;
    size_t i;
    for (i = 0; i < COUNT_OF(choosers); i++)
        json_object_foreach(settings, name, setting)
            if (text_is(get_text(setting, FIELD_FROM), choosers[i]) && !get(setting, FIELD_ADDRESSING))
                add_setting(&table, name, setting, "");
    json_array_foreach(get(middleware, FIELD_LINKS), i, link) {
        settings = get(link, FIELD_SETTINGS);
        json_object_foreach(settings, name, setting)
            add_setting(&table, name, setting,
                        say(arena, "on the %s link for up to %s", get_text(link, FIELD_RELIABILITY),
                            size_label(get_count(link, FIELD_MAX_SIZE_BYTES)).text));
    }
    json_array_foreach(get(middleware, FIELD_NOT_APPLIED), i, setting)
        add_setting(&table, get_text(setting, FIELD_SETTING), setting, get_text(setting, FIELD_WHY));
    return table;
}

static const char *table_fingerprint(struct arena *arena, const struct table *table)
{
    const char *text = table->caption ? table->caption : "";
    for (const struct table_row *row = table->first; row; row = row->next)
        text = say(arena, "%s\n%s=%s", text, row->cells[0].text ? row->cells[0].text : "",
                   row->cells[1].text ? row->cells[1].text : "");
    return text;
}

static void write_settings_of(struct document *document, const json_t *middleware, const char *whose)
{
    struct table table = settings_table(document->arena, middleware);
    document->format->paragraph(document_content(document), join(document->arena, whose, ": ", table.caption));
    if (table.row_count == 0)
        return;
    table.caption = NULL;
    document->format->fold(document->out, count_text(document->arena, (double)table.row_count, "setting"));
    document_table(document, &table);
    document->format->unfold(document->out);
}

void write_settings(struct document *document)
{
    json_t *alike = json_object(), *indices, *middleware;
    const char *key;
    for (size_t i = 0; i < document->readings.source_count; i++) {
        middleware = get(document->readings.sources[i].result, FIELD_MIDDLEWARE);
        struct table table = settings_table(document->arena, middleware);
        if (json_is_object(middleware))
            add_statement(alike, table_fingerprint(document->arena, &table), i);
    }
    document_section(document, "Settings");
    json_object_foreach(alike, key, indices)
        write_settings_of(document, get(source_at(document, indices, 0)->result, FIELD_MIDDLEWARE),
                          labels_of(document, indices));
    json_decref(alike);
    for (size_t i = 0; i < document->readings.source_count; i++) {
        const struct source *source = &document->readings.sources[i];
        json_t *ends = middleware_of_other_ends(source->result);
        json_object_foreach(ends, key, middleware)
            write_settings_of(document, middleware, say(document->arena, "In %s, %s differs", source->label, key));
        json_decref(ends);
    }
}

static void add_fact(struct table *table, const char *name, const char *value)
{
    if (!value[0])
        return;
    table_add_empty_row(table);
    table_put(table, name);
    table_put(table, value);
}

static const char *peers_text(struct arena *arena, const json_t *result)
{
    const char *text = "";
    json_t *seen = json_object();
    size_t i;
    const json_t *peer;
    json_array_foreach(get(result, FIELD_SUBSCRIBERS), i, peer) {
        const char *name = get_text(peer, FIELD_HOST_NAME);
        if (!json_object_get(seen, name) && !text_is(name, get_text(get(result, FIELD_HOST), FIELD_NAME)))
            text = join(arena, text, "; ", join(arena, name, ", ", get_text(peer, FIELD_CPU)));
        json_object_set_new(seen, name, json_true());
    }
    json_decref(seen);
    return text;
}

static struct table host_table(struct arena *arena, const json_t *result)
{
    static const struct column columns[] = {{"Property"}, {"Value"}, {0}};
    struct table table = table_new(arena, FORM_PAGE, columns);
    const json_t *host = get(result, FIELD_HOST);
    const char *library, *libraries = "";
    json_t *versions = get(host, FIELD_LIBRARIES), *version;
    json_object_foreach(versions, library, version)
        libraries = join(arena, libraries, ", ", join(arena, library, " ", json_get_text(versions, library)));
    double cpus = figure(host, FIELD_CPU_COUNT), tick = figure(host, FIELD_CLOCK_RESOLUTION_NS);
    add_fact(&table, "Name", get_text(host, FIELD_NAME));
    add_fact(&table, "Processor",
             join(arena, get_text(host, FIELD_CPU), ", ", cpus > 0 ? count_text(arena, cpus, "CPU") : ""));
    add_fact(&table, "Kernel", get_text(host, FIELD_KERNEL));
    add_fact(&table, "Clock",
             join(arena, join(arena, get_text(host, FIELD_CLOCK), " on ", get_text(host, FIELD_CLOCK_SOURCE)), ", ",
                  tick > 0 ? say(arena, "resolution %s", time_text(arena, tick)) : ""));
    add_fact(&table, "Interface", join(arena, get_text(host, FIELD_INTERFACE), ", ", get_text(host, FIELD_ADDRESS)));
    add_fact(&table, "Software", libraries);
    add_fact(&table, "Other hosts", peers_text(arena, result));
    return table;
}

void write_hosts(struct document *document)
{
    json_t *hosts = json_object(), *indices;
    const char *facts;
    for (size_t i = 0; i < document->readings.source_count; i++) {
        struct table table = host_table(document->arena, document->readings.sources[i].result);
        add_statement(hosts, table_fingerprint(document->arena, &table), i);
    }
    document_section(document, json_object_size(hosts) > 1 ? "Hosts" : "Host");
    json_object_foreach(hosts, facts, indices) {
        struct table table = host_table(document->arena, source_at(document, indices, 0)->result);
        table.title = json_object_size(hosts) > 1 ? labels_of(document, indices) : NULL;
        document_table(document, &table);
    }
    json_decref(hosts);
}

void write_commands(struct document *document)
{
    json_t *commands = json_object(), *indices;
    const char *command;
    for (size_t i = 0; i < document->readings.source_count; i++)
        add_statement(commands, get_text(document->readings.sources[i].result, FIELD_COMMAND), i);
    document_section(document, "To repeat the run");
    bool many = json_object_size(commands) > MOST_LINES;
    if (many)
        document->format->fold(document_content(document),
                               say(document->arena, "%zu commands", json_object_size(commands)));
    json_object_foreach(commands, command, indices) {
        const char *names = labels_of(document, indices);
        const char *missing = json_array_size(indices) > 1 ? "These results did not record their commands."
                                                           : "This result did not record its command.";
        if (names[0] || !command[0])
            document->format->paragraph(document_content(document),
                                        join(document->arena, names, ": ", command[0] ? "" : missing));
        if (command[0])
            document->format->command(document_content(document), command);
    }
    if (many)
        document->format->unfold(document->out);
    json_decref(commands);
}
