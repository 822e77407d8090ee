#include "tune/settings_file.h"

#include "base/io/json_keys.h"
#include "base/io/xml.h"
#include "base/number.h"

#include <libxml/parser.h>
#include <strings.h>
#include <sys/mman.h>
#include <unistd.h>

/* It starts each of our comments, so that tuning a tuned file can replace them. */
#define MARK " ddsweep tune: "

static bool is_named(const xmlNode *element, const char *name)
{
    return strcasecmp(xml_name(element), name) == 0;
}

static void remove_node(xmlNode *node)
{
    xmlUnlinkNode(node);
    xmlFreeNode(node);
}

/* The writer indents only where it finds no text between the elements. */
static void remove_blanks(xmlNode *parent)
{
    for (xmlNode *child = parent->children, *next; child; child = next) {
        next = child->next;
        if (xmlIsBlankNode(child))
            remove_node(child);
        else if (child->type == XML_ELEMENT_NODE)
            remove_blanks(child);
    }
}

/* A comment cannot hold two dashes in a row, nor a control character. ddsweep takes an option with one dash too. */
static void put_comment_before(xmlNode *element, const char *text)
{
    xmlNode *earlier = element->prev;
    if (earlier && earlier->type == XML_COMMENT_NODE && strncmp((char *)earlier->content, MARK, strlen(MARK)) == 0)
        remove_node(earlier);
    xmlBuffer *buffer = xmlBufferCreate();
    xmlBufferCCat(buffer, MARK);
    for (; *text; text++) {
        bool is_control = (unsigned char)*text < ' ' && *text != '\n';
        if (text[0] != '-' || text[1] != '-')
            xmlBufferAdd(buffer, (const xmlChar *)(is_control ? " " : text), 1);
    }
    xmlBufferCCat(buffer, " ");
    xmlAddPrevSibling(element, xmlNewDocComment(element->doc, xmlBufferContent(buffer)));
    xmlBufferFree(buffer);
}

static xmlNode *child_named(xmlNode *parent, const char *name)
{
    xml_foreach_child(child, parent)
        if (is_named(child, name))
            return child;
    return xmlNewChild(parent, NULL, (const xmlChar *)name, NULL);
}

static xmlAttr *attribute_named(const xmlNode *element, const char *name)
{
    xmlAttr *attribute = element->properties;
    while (attribute && strcasecmp((const char *)attribute->name, name) != 0)
        attribute = attribute->next;
    return attribute;
}

/* Returns the element that has the setting. */
static xmlNode *put_setting(xmlNode *element, const char *path, const char *value)
{
    struct label name;
    while (*path && *path != '[') {
        TEXT_FORMAT(name.text, "%.*s", (int)strcspn(path, "/["), path);
        element = child_named(element, name.text);
        path += strlen(name.text);
        path += *path == '/';
    }
    if (!*path) {
        xmlNodeSetContent(element, NULL);
        xmlNodeAddContent(element, (const xmlChar *)value);
        return element;
    }
    TEXT_FORMAT(name.text, "%.*s", (int)strcspn(path + 2, "]"), path + 2);
    xmlRemoveProp(attribute_named(element, name.text));
    xmlSetProp(element, (const xmlChar *)name.text, (const xmlChar *)value);
    return element;
}

/* The last one that applies, since it overrides the others. */
static xmlNode *block_for(xmlNode *root, uint32_t domain_id)
{
    xmlNode *found = NULL;
    xml_foreach_child(block, root) {
        const xmlAttr *id = attribute_named(block, "Id");
        uint64_t number;
        bool is_anothers = id && number_parse(xml_attribute(block, (const char *)id->name).text, UNIT_PLAIN, &number) &&
                           number != domain_id;
        if (is_named(block, "Domain") && !is_anothers)
            found = block;
    }
    if (found)
        return found;
    found = xmlNewDocNode(root->doc, root->ns, (const xmlChar *)"Domain", NULL);
    xmlSetProp(found, (const xmlChar *)"Id", (const xmlChar *)"any");
    return root->children ? xmlAddPrevSibling(root->children, found) : xmlAddChild(root, found);
}

/* It frees the document. */
static char *text_with_changes(xmlDoc *document, uint32_t domain_id, const json_t *changes, const char *heading)
{
    xmlNode *root = xmlDocGetRootElement(document), *commented = root;
    remove_blanks(root);
    xmlNode *block = block_for(root, domain_id);
    const char *path;
    json_t *change;
    json_object_foreach((json_t *)changes, path, change) {
        xmlNode *element = put_setting(block, path, settings_value(changes, path));
        if (element != commented && json_get_text(change, "effect")[0])
            put_comment_before(element, json_get_text(change, "effect"));
        commented = element;
    }
    if (heading)
        put_comment_before(root, heading);
    xmlChar *dumped;
    xmlDocDumpFormatMemoryEnc(document, &dumped, &(int){0}, "UTF-8", 1);
    char *text = strdup((const char *)dumped);
    xmlFree(dumped);
    xmlFreeDoc(document);
    return text;
}

/* The user's files as one document, with their comments, variables and other domains. NULL if that cannot be had. */
static xmlDoc *read_as_written(const struct user_config *start)
{
    xmlDoc *joined = NULL;
    size_t i;
    const json_t *path;
    json_array_foreach(start->files, i, path) {
        xmlDoc *document = xml_read(json_string_value(path), &(struct error){0});
        if (!document) {
            xmlFreeDoc(joined);
            return NULL;
        }
        if (!joined) {
            joined = document;
            continue;
        }
        xmlAddChildList(xmlDocGetRootElement(joined),
                        xmlDocCopyNodeList(joined, xmlDocGetRootElement(document)->children));
        xmlFreeDoc(document);
    }
    return joined;
}

static xmlDoc *read_flattened(const struct user_config *start, uint32_t domain_id)
{
    char *text = user_config_to_xml(&(struct user_config){.settings = start ? start->settings : NULL});
    xmlDoc *document = xmlReadMemory(text, (int)strlen(text), NULL, "UTF-8", XML_PARSE_NONET | XML_PARSE_HUGE);
    struct label id = {"any"};
    if (start && start->names_domain)
        id = number_label(domain_id, UNIT_PLAIN);
    xmlSetProp(xmlFirstElementChild(xmlDocGetRootElement(document)), (const xmlChar *)"Id", (const xmlChar *)id.text);
    free(text);
    return document;
}

static bool reads_as(const char *text, uint32_t domain_id, json_t *wanted)
{
    int file = memfd_create("cyclonedds.xml", MFD_CLOEXEC);
    struct label name;
    struct user_config config = {0};
    TEXT_FORMAT(name.text, "/proc/self/fd/%d", file);
    bool agrees = dprintf(file, "%s", text) > 0 &&
                  user_config_read(&config, name.text, domain_id, &(struct error){0}) &&
                  json_object_size(config.settings) == json_object_size(wanted);
    const char *path;
    json_t *setting;
    json_object_foreach(wanted, path, setting)
        agrees &= text_is(settings_value(config.settings, path), settings_value(wanted, path));
    user_config_free(&config);
    close(file);
    return agrees;
}

/* An edit of the user's own text can go wrong, as where it has a setting in a deprecated place, or inline XML follows
 * it. So the edit is read back, and gives way to the plain list of settings unless it means the same. */
char *settings_file_text(const struct user_config *start, uint32_t domain_id, const json_t *changes,
                         const char *heading)
{
    xmlDoc *as_written = start ? read_as_written(start) : NULL;
    if (as_written) {
        char *text = text_with_changes(as_written, domain_id, changes, heading);
        json_t *wanted = json_copy(start->settings);
        json_object_update(wanted, (json_t *)changes);
        bool agrees = reads_as(text, domain_id, wanted);
        json_decref(wanted);
        if (agrees)
            return text;
        free(text);
    }
    return text_with_changes(read_flattened(start, domain_id), domain_id, changes, heading);
}

bool settings_file_is_ours(const char *path)
{
    char start[4096];
    input_peek(path, start, sizeof start);
    return strstr(start, "<!--" MARK) != NULL;
}
