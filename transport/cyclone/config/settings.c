#include "transport/cyclone/config/settings.h"

#include "base/io/json_text.h"

#include <libxml/tree.h>
#include <stdarg.h>
#include <strings.h>

void settings_put(json_t *settings, const char *path, enum chooser chooser, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_t *setting = json_pack("{so ss}", "value", json_vsprintf(format, arguments), "from",
                                chooser == CHOSEN_BY_USER ? "user" : "ddsweep");
    va_end(arguments);
    if (chooser == CHOSEN_FOR_ADDRESSING)
        json_object_set_new(setting, "addressing", json_true());
    json_object_set_new(settings, path, setting);
}

const char *settings_value(const json_t *settings, const char *path)
{
    const char *value = json_string_value(json_object_get(json_object_get(settings, path), "value"));
    return value ? value : "";
}

bool settings_have(const json_t *settings, const char *path, const char *keyword)
{
    return strcasecmp(settings_value(settings, path), keyword) == 0;
}

bool settings_enable_shared_memory(const json_t *settings)
{
    return settings_have(settings, "SharedMemory/Enable", "true") ||
           settings_have(settings, "General/Interfaces/PubSubMessageExchange[@type]", "iox");
}

bool settings_is_users(const json_t *settings, const char *path)
{
    const char *chooser = json_string_value(json_object_get(json_object_get(settings, path), "from"));
    return chooser && text_is(chooser, "user");
}

bool path_is_within(const char *path, const char *section)
{
    size_t length = strlen(section);
    return strncmp(path, section, length) == 0 && (path[length] == '\0' || path[length] == '/' || path[length] == '[');
}

const char *settings_shown_value(const char *path, const char *value)
{
    bool is_secret = strstr(path, "Password") || strstr(path, "Passphrase") ||
                     (strstr(path, "PrivateKey") && strncmp(value, "file:", strlen("file:")) != 0);
    return is_secret ? "(hidden)" : value;
}

void settings_list_not_applied(json_t *not_applied, const char *path, const char *value, const char *format, ...)
{
    char why[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why, sizeof why, format, arguments);
    va_end(arguments);
    json_array_append_new(not_applied, json_pack("{ss so so}", "setting", path, "value",
                                                 json_text(settings_shown_value(path, value)), "why", json_text(why)));
}

/* The child that a step of a path names, such as Thread[2]. It is made if it is missing. */
static xmlNode *child_at(xmlNode *parent, const char *step)
{
    struct label name;
    TEXT_FORMAT(name.text, "%.*s", (int)strcspn(step, "[/"), step);
    const char *suffix = step + strlen(name.text);
    long number = suffix[0] == '[' && suffix[1] != '@' ? strtol(suffix + 1, NULL, 10) : 1;
    /* An element's `line` member stores its number. The search runs backwards, so that appending thousands of peers is
     * quick. */
    xmlNode *child = xmlLastElementChild(parent);
    while (child && (!text_is((const char *)child->name, name.text) || child->line > number))
        child = xmlPreviousElementSibling(child);
    if (child && child->line == number)
        return child;
    child = xmlNewChild(parent, NULL, (const xmlChar *)name.text, NULL);
    child->line = (unsigned short)number;
    return child;
}

static void add_setting(xmlNode *domain, const char *path, const char *value)
{
    xmlNode *element = child_at(domain, path);
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/'))
        element = child_at(element, slash + 1);
    const char *attribute = strchr(path, '@');
    if (attribute) {
        struct label name;
        TEXT_FORMAT(name.text, "%.*s", (int)strcspn(attribute + 1, "]"), attribute + 1);
        xmlSetProp(element, (const xmlChar *)name.text, (const xmlChar *)value);
    } else {
        /* An element without text would set nothing, so an empty value is an expansion to nothing. */
        xmlNodeAddContent(element, (const xmlChar *)(value[0] ? value : "${:+}"));
    }
}

char *settings_to_xml(const json_t *settings)
{
    xmlDoc *document = xmlNewDoc((const xmlChar *)"1.0");
    document->encoding = xmlStrdup((const xmlChar *)"UTF-8"); /* Cyclone reads no character references above ASCII */
    xmlNode *domain = xmlNewDocNode(document, NULL, (const xmlChar *)"Domain", NULL);
    xmlDocSetRootElement(document, domain);
    const char *path;
    json_t *setting;
    json_object_foreach((json_t *)settings, path, setting)
        add_setting(domain, path, settings_value(settings, path));
    xmlBuffer *buffer = xmlBufferCreate();
    for (xmlNode *section = domain->children; section; section = section->next)
        xmlNodeDump(buffer, document, section, 0, 0);
    char *text = strdup((const char *)xmlBufferContent(buffer));
    xmlBufferFree(buffer);
    xmlFreeDoc(document);
    return text;
}
