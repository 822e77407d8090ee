#include "cli/plan/plan_option.h"

#include "base/memory.h"
#include "cli/options/arguments.h"
#include "cli/options/lookup.h"
#include "transport/cyclone/config/user_config.h"

#include <limits.h>

bool plan_check_element(const xmlNode *node, const char *attributes, struct error *error)
{
    for (const xmlAttr *attribute = node->properties; attribute; attribute = attribute->next) {
        struct label padded;
        TEXT_FORMAT(padded.text, " %s ", (const char *)attribute->name);
        if (!attribute->ns && !strstr(attributes, padded.text))
            return xml_refuse(node, error, "<%s> has no attribute '%s'\n  it takes:%s", xml_name(node),
                              (const char *)attribute->name, attributes[0] ? attributes : " none");
    }
    for (const xmlNode *child = node->children; child && !xml_is(node, "value"); child = child->next)
        if ((child->type == XML_TEXT_NODE || child->type == XML_CDATA_SECTION_NODE) && !xmlIsBlankNode(child))
            return xml_refuse(
                node, error,
                "<%s> has the stray text '%.40s'\n  put a value in the attribute `value`, and a remark in <!-- -->",
                xml_name(node), xml_content(child).text);
    return true;
}

/* A value may be longer than xml_attribute allows. It frees the text. */
static void add_value(json_t *values, xmlChar *text)
{
    if (text)
        json_array_append_new(values, json_text(text_trim((char *)text)));
    xmlFree(text);
}

static bool list_values(const xmlNode *node, const struct option *option, json_t *values, struct error *error)
{
    if (xml_is(node, "option")) {
        add_value(values, xmlGetProp(node, (const xmlChar *)"value"));
        if (json_array_size(values) == 0 && option->type == TYPE_FLAG)
            json_array_append_new(values, json_string("true"));
        return (json_array_size(values) == 1 && !xmlFirstElementChild((xmlNode *)node)) ||
               refuse(error, "<option> needs one value=\"%s\"; for several, use <axis>",
                      option->value_name ? option->value_name : "true");
    }
    char *listed = (char *)xmlGetProp(node, (const xmlChar *)"values"), *rest;
    for (char *word = listed ? strtok_r(listed, " \t\r\n", &rest) : NULL; word; word = strtok_r(NULL, " \t\r\n", &rest))
        json_array_append_new(values, json_text(word));
    xmlFree(listed);
    xml_foreach_child(child, (xmlNode *)node) {
        if (!xml_is(child, "value") || child->properties)
            return refuse(error, "an <axis> holds only plain <value> elements, and not this <%s>", xml_name(child));
        add_value(values, xmlNodeGetContent(child));
    }
    return json_array_size(values) > 0 ||
           refuse(error, "the <axis> is empty; give values=\"a b\", or <value> elements");
}

static bool check_value(const json_t *setting, const char *value, const struct command *command, struct error *error)
{
    const struct option *option = plan_option_definition(setting);
    if (option->type == TYPE_FLAG)
        return !value[0] || text_is(value, "true") || text_is(value, "false") ||
               refuse(error, "%s is true or false, and not '%s'", option->name, value);
    if (option->takes_list && strchr(value, ','))
        return refuse(error, "'%.60s' is a list; in a plan, give <axis name=\"%s\" values=\"a b\"/>, with spaces",
                      value, option->name);
    struct command_line line = {0};
    struct arguments *arguments = allocate_scratch(sizeof *arguments);
    plan_option_append(&line, setting, value, "");
    bool valid = line.count == 0 || arguments_parse(arguments, command->id, line.words, error);
    free(arguments);
    command_line_free(&line);
    return valid;
}

static bool has_only_latency_tests(const xmlNode *plan)
{
    xml_foreach_child(node, (xmlNode *)plan)
        if (xml_is(node, "test") && !text_is(xml_attribute(node, "command").text, command_name(LATENCY)))
            return false;
    return true;
}

/* Plans of format 1 give a run-time to their streams and a num-iter to their latency tests, side by side. */
bool plan_option_applies(const xmlNode *node, const struct command *command)
{
    const struct option *option = option_lookup(xml_attribute(node, "name").text, command->id, &(struct error){0});
    if (option == &options[OPTION_RUN_TIME] && command->id == LATENCY)
        return has_only_latency_tests(node->parent);
    return option != NULL;
}

json_t *plan_option_read(const xmlNode *node, const struct command *command, struct error *error)
{
    if (!plan_check_element(node, xml_is(node, "axis") ? " name values " : " name value ", error))
        return NULL;
    struct xml_text name = xml_attribute(node, "name");
    if (!name.text[0] || strchr(name.text, '='))
        refuse(error, "<%s> needs the name of an option, such as name=\"transport\"", xml_name(node));
    const struct option *option = error_is_set(error) ? NULL : option_lookup(name.text, command->id, error);
    if (option &&
        (option->type == TYPE_OUTPUT_FILE || option == &options[OPTION_HELP] || option == &options[OPTION_APP_TYPE]))
        refuse(error, "--%s has no place in a plan, whose results go to its folder; leave it out", option->name);
    json_t *setting = json_pack("{sI s[]}", "id", (json_int_t)(option ? option - options : 0), "values"),
           *values = json_object_get(setting, "values");
    if (option && !error_is_set(error))
        list_values(node, option, values, error);
    for (size_t i = 0; i < json_array_size(values) && !error_is_set(error); i++) {
        check_value(setting, json_string_value(json_array_get(values, i)), command, error);
        for (size_t earlier = 0; earlier < i && json_array_size(values) <= (size_t)MAX_VALUES * 8; earlier++)
            if (json_equal(json_array_get(values, earlier), json_array_get(values, i)))
                refuse(error, "the <axis> has '%s' twice; to run a cell again, use `repeat`",
                       json_string_value(json_array_get(values, i)));
    }
    if (!error_is_set(error))
        return setting;
    json_decref(setting);
    xml_blame(node, error);
    return NULL;
}

/* Its value may be a list, and each path in it starts from the plan. */
static void apply_cyclone_config(struct command_line *line, const char *value, const char *plan_path)
{
    char folder[PATH_MAX];
    TEXT_FORMAT(folder, "%.*s", (int)(basename(plan_path) - plan_path), plan_path);
    char *uri = user_config_relocate(value, folder);
    command_line_add(line, "--%s=%s", options[OPTION_CYCLONE_CONFIG].name, uri);
    free(uri);
}

void plan_option_append(struct command_line *line, const json_t *setting, const char *value, const char *plan_path)
{
    const struct option *option = plan_option_definition(setting);
    bool is_word = option == &options[OPTION_PAYLOAD] && (text_is(value, "zeros") || text_is(value, "random"));
    const char *slash =
        (option->type == TYPE_INPUT_FILE || option == &options[OPTION_CREDENTIALS]) && value[0] != '/' && !is_word
            ? strrchr(plan_path, '/')
            : NULL;
    if (option == &options[OPTION_CYCLONE_CONFIG] && value[0])
        apply_cyclone_config(line, value, plan_path);
    else if (option->type == TYPE_FLAG && text_is(value, "true"))
        command_line_add(line, "--%s", option->name);
    else if (option->type != TYPE_FLAG && value[0])
        command_line_add(line, "--%s=%.*s%s", option->name, slash ? (int)(slash + 1 - plan_path) : 0, plan_path, value);
}
