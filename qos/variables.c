#include "qos/variables.h"

#include <stdlib.h>

static void look_up_in_list(xmlNode *list, const char *name, struct xml_text *value, bool *found)
{
    xml_foreach_child(element, list) {
        const xmlNode *own_name = xml_child(element, "name"), *own_value = xml_child(element, "value");
        if (own_name && own_value && text_is(xml_content(own_name).text, name)) {
            *value = xml_content(own_value);
            *found = true;
        }
    }
}

static bool look_up(const struct qos_documents *documents, const char *name, struct xml_text *value)
{
    const char *from_environment = getenv(name);
    if (from_environment) {
        TEXT_COPY(value->text, from_environment);
        return true;
    }
    bool found = false;
    for (size_t i = 0; i < documents->count; i++)
        xml_foreach_child(block, qos_documents_root(documents, i))
            if (xml_is(block, "configuration_variables"))
                look_up_in_list(xml_child(block, "value"), name, value, &found);
    return found;
}

bool qos_variables_expand(const struct qos_documents *documents, const xmlNode *node, struct xml_text *text,
                          struct error *error)
{
    bool fast_dds = documents->dialect == DIALECT_FAST_DDS;
    const char *opening = fast_dds ? "${" : "$(", *rest = text->text;
    char closing = fast_dds ? '}' : ')';
    struct xml_text expanded = {""};
    for (;;) {
        const char *start = strstr(rest, opening);
        const char *end = start ? strchr(start, closing) : NULL;
        if (!end)
            break;
        struct xml_text name, value;
        TEXT_FORMAT(name.text, "%.*s", (int)(end - start - 2), start + 2);
        if (!look_up(documents, name.text, &value))
            return xml_refuse(node, error, "the variable %s has no value\n  set it in the environment%s", name.text,
                              fast_dds ? "" : ", or in <configuration_variables>");
        TEXT_APPEND(expanded.text, "%.*s%s", (int)(start - rest), rest, value.text);
        rest = end + 1;
    }
    TEXT_APPEND(expanded.text, "%s", rest);
    TEXT_COPY(text->text, text_trim(expanded.text));
    return true;
}
