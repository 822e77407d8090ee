#include "transport/cyclone/config/user_config.h"

#include "base/io/xml.h"
#include "transport/cyclone/config/collector.h"
#include "transport/cyclone/internals/release.h"

#include <limits.h>
#include <unistd.h>

#define SEPARATORS ", \t\r\n"
#define FILE_SCHEME "file://"

static bool on_open(void *collector, const char *name, int line)
{
    return collector_open(collector, name, line);
}

static bool on_attribute(void *collector, const char *name, const char *value, int line)
{
    return collector_attribute(collector, name, value, line);
}

static bool on_text(void *collector, const char *text, int line)
{
    return collector_text(collector, text, line);
}

static void on_close(void *collector)
{
    collector_close(collector);
}

static void on_malformed(void *context, const char *problem, int line)
{
    struct collector *collector = context;
    if (error_is_set(collector->error))
        return;
    refuse(collector->error, "the XML is malformed: %s", problem);
    collector_blame(collector, line);
}

/* Reads one element with Cyclone's own parser, and returns what follows it. */
static const char *parse_leniently(struct collector *collector, const char *text)
{
    static const struct parser_events events = {on_open, on_attribute, on_text, on_close, on_malformed};
    return parser_read_element(text, collector->is_inline, &events, collector);
}

/* The element's own text, without that of its children. */
static bool collect_text(struct collector *collector, const xmlNode *element)
{
    xmlChar *text = xmlStrdup((const xmlChar *)"");
    for (const xmlNode *child = element->children; child; child = child->next)
        if (child->type == XML_TEXT_NODE || child->type == XML_CDATA_SECTION_NODE)
            text = xmlStrcat(text, child->content);
    const char *trimmed = text_trim((char *)text);
    bool collected = !trimmed[0] || collector_text(collector, trimmed, xml_line(element));
    xmlFree(text);
    return collected;
}

static bool collect_element(struct collector *collector, xmlNode *element)
{
    bool collected = collector_open(collector, xml_name(element), xml_line(element));
    for (const xmlAttr *attribute = element->properties; collected && attribute; attribute = attribute->next) {
        char *value = xml_exact_attribute(element, (const char *)attribute->name); /* NULL in another namespace */
        collected = !value || collector_attribute(collector, (const char *)attribute->name, value, xml_line(element));
        xmlFree(value);
    }
    collected = collected && collect_text(collector, element);
    xml_foreach_child(child, element)
        collected = collected && collect_element(collector, child);
    if (collected)
        collector_close(collector);
    return collected;
}

/* libxml2 knows encodings and explains mistakes. Cyclone's parser takes some files that are not well-formed, such as
 * those with "--" in a comment, so it gets a try at what libxml2 refuses. */
static void read_file(struct collector *collector, const char *path)
{
    struct input_stream stream;
    bool opened = input_open(&stream, path, collector->error);
    json_array_append_new(collector->config->files, json_string_nocheck(path));
    stream.most_bytes = XML_MAX_SETTINGS_BYTES;
    if (opened && input_rest(&stream, collector->error)) {
        char *text = strdup(stream.held.text);
        struct error strict = {0};
        xmlDoc *document = xml_read_stream(&stream, &strict);
        collector_start_document(collector, path, false);
        if (document)
            collect_element(collector, xmlDocGetRootElement(document));
        else
            parse_leniently(collector, text);
        bool has_markup = strstr(text, "</") || strstr(text, "-->"); /* everything may be commented out */
        if (!document && (error_is_set(collector->error) || !has_markup))
            *collector->error = strict;
        xmlFreeDoc(document);
        free(text);
    }
    input_close(&stream);
}

static const char *without_scheme(const char *source)
{
    bool has_scheme = strncmp(source, FILE_SCHEME, strlen(FILE_SCHEME)) == 0;
    return has_scheme ? source + strlen(FILE_SCHEME) : source;
}

static void read_sources(struct collector *collector, const char *uri)
{
    for (uri += strspn(uri, SEPARATORS); *uri && !error_is_set(collector->error); uri += strspn(uri, SEPARATORS)) {
        if (uri[0] == '<') {
            collector_start_document(collector, "--cyclone-config", true);
            uri = parse_leniently(collector, uri);
        } else {
            char source[PATH_MAX];
            TEXT_FORMAT(source, "%.*s", (int)strcspn(uri, ","), uri);
            read_file(collector, without_scheme(source));
            uri += strcspn(uri, ",");
        }
    }
}

static void list_other_domains(struct user_config *config, uint32_t domain_id)
{
    size_t i;
    const json_t *id;
    json_array_foreach(config->other_domains, i, id) {
        struct label number;
        TEXT_FORMAT(number.text, "%lld", json_integer_value(id));
        settings_list_not_applied(config->not_applied, "Domain[@Id]", number.text,
                                  "the block is for domain %s, and the test runs in %u; use it with --domain-id %s",
                                  number.text, domain_id, number.text);
    }
}

bool user_config_read(struct user_config *config, const char *uri, uint32_t domain_id, struct error *error)
{
    *config = (struct user_config){json_object(), json_array(), json_array(), json_array()};
    if (!release_check_known("--cyclone-config", error))
        return false;
    struct collector collector = {config, domain_id, json_object(), error, .in_block = json_object()};
    if (access(uri, F_OK) == 0) /* its name may hold a comma */
        read_file(&collector, uri);
    else
        read_sources(&collector, uri);
    list_other_domains(config, domain_id);
    json_decref(collector.repeats);
    json_decref(collector.in_block);
    return !error_is_set(error);
}

void user_config_free(struct user_config *config)
{
    json_decref(config->settings);
    json_decref(config->other_domains);
    json_decref(config->files);
    json_decref(config->not_applied);
    *config = (struct user_config){0};
}

bool user_config_sets(const struct user_config *config, const char *section)
{
    json_t *settings = config ? config->settings : NULL, *setting;
    const char *path;
    json_object_foreach(settings, path, setting)
        if (path_is_within(path, section))
            return true;
    return false;
}

const char *user_config_where(const json_t *settings, const char *path)
{
    return json_string_value(json_object_get(json_object_get(settings, path), "where"));
}

static char *take_text(xmlBuffer *buffer)
{
    char *text = strdup((const char *)xmlBufferContent(buffer));
    xmlBufferFree(buffer);
    return text;
}

char *user_config_to_xml(const struct user_config *config)
{
    xmlBuffer *xml = xmlBufferCreate();
    char *settings = settings_to_xml(config->settings);
    xmlBufferCCat(xml, "<CycloneDDS><Domain>");
    xmlBufferCCat(xml, settings);
    xmlBufferCCat(xml, "</Domain>");
    free(settings);
    size_t i;
    const json_t *id;
    json_array_foreach(config->other_domains, i, id) {
        struct label block;
        TEXT_FORMAT(block.text, "<Domain Id='%lld'/>", json_integer_value(id));
        xmlBufferCCat(xml, block.text);
    }
    xmlBufferCCat(xml, "</CycloneDDS>");
    return take_text(xml);
}

char *user_config_relocate(const char *uri, const char *folder)
{
    xmlBuffer *moved = xmlBufferCreate();
    for (uri += strspn(uri, SEPARATORS); *uri && uri[0] != '<'; uri += strspn(uri, SEPARATORS)) {
        uri = without_scheme(uri);
        size_t length = strcspn(uri, ",");
        xmlBufferCCat(moved, uri[0] == '/' ? "" : folder);
        xmlBufferAdd(moved, (const xmlChar *)uri, (int)(length + (uri[length] == ',')));
        uri += length;
    }
    xmlBufferCCat(moved, uri);
    return take_text(moved);
}
