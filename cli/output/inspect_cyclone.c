#include "cli/output/inspect_cyclone.h"

#include "base/memory.h"
#include "cli/config/settings.h"
#include "cli/options/to_argv.h"
#include "publisher/session/record.h"

#include <strings.h>
#include <unistd.h>

bool inspect_is_cyclone_uri(const char *operand)
{
    return access(operand, F_OK) != 0 && (operand[0] == '<' || strstr(operand, "file://") || strchr(operand, ','));
}

bool inspect_is_cyclone_text(const char *text)
{
    for (text = strchr(text, '<'); text && (text[1] == '?' || text[1] == '!'); text = strchr(text + 1, '<')) {
        const char *comment_end = strncmp(text, "<!--", 4) == 0 ? strstr(text, "-->") : NULL;
        if (comment_end)
            text = comment_end;
    }
    return text && strncasecmp(text, "<CycloneDDS", strlen("<CycloneDDS")) == 0;
}

static json_t *describe(const struct settings *preview)
{
    const struct run_config *config = &preview->run;
    const struct notes *warnings = &preview->common.warnings;
    json_t *document = json_pack(
        "{ss ss so si}", "kind", middleware_names[config->middleware.id], "transport", config->transport->name,
        "interface", json_text(text_of(preview->arguments, OPTION_NIC)), "domain_id", (int)config->network.domain_id);
    json_object_update_new(document, record_describe_middleware(config));
    json_t *settings = json_object_get(document, "settings"), *setting;
    const char *name;
    void *next;
    json_object_foreach_safe(settings, next, name, setting) if (json_object_get(setting, "addressing"))
        json_object_del(settings, name);
    json_object_set_new(document, "warnings", json_array());
    for (size_t i = 0; i < warnings->count; i++)
        json_array_append_new(json_object_get(document, "warnings"), json_text(warnings->lines[i]));
    return document;
}

static json_t *resolve_and_describe(const struct command_line *line, bool on_any_host, struct error *error)
{
    struct arguments *test = allocate_scratch(sizeof *test);
    struct settings *preview = NULL;
    if (arguments_parse(test, LATENCY, line->words, error))
        preview = settings_preview(test, on_any_host, error);
    json_t *document = preview ? describe(preview) : NULL;
    settings_free(preview);
    free(test);
    return document;
}

/* The file may be another machine's, so what only this host lacks is a warning. */
json_t *inspect_cyclone(const struct arguments *arguments, struct error *error)
{
    static const enum option_id passed_on[] = {OPTION_PRESET, OPTION_TRANSPORT, OPTION_DOMAIN_ID, OPTION_NIC};
    struct command_line line = {0};
    const char *middleware = middleware_names[number_of(arguments, OPTION_MIDDLEWARE)];
    command_line_add(&line, "--middleware=%s", middleware);
    command_line_add(&line, "--%s-config=%s", middleware, arguments->operands[0]);
    for (size_t i = 0; i < COUNT_OF(passed_on); i++)
        if (is_given(arguments, passed_on[i]))
            to_argv_option(&line, arguments, passed_on[i]);
    struct error here = {0};
    json_t *document = resolve_and_describe(&line, false, &here);
    if (!document) {
        document = resolve_and_describe(&line, true, error);
        error_prefix(&here, "a test would be refused on this host");
        json_array_append_new(json_object_get(document, "warnings"), json_text(here.text));
    }
    command_line_free(&line);
    return document;
}
