/* Reading the user's XML with libxml2: no network, no DTD, no entities of the file's own. */
#pragma once

#include "base/io/input.h"
#include "base/text.h"

#include <libxml/tree.h>

enum { XML_MAX_SETTINGS_BYTES = 4 << 20 };

/* A file of settings, which has a lower limit of size. The error names the file and line. Free the document with
 * xmlFreeDoc. */
xmlDoc *xml_read(const char *path, struct error *error);

/* The same, from a stream that has dropped nothing, and within its limit. */
xmlDoc *xml_read_stream(struct input_stream *stream, struct error *error);

/* A start tag, valid during the visit only. The root's depth is 0. */
struct xml_tag {
    const char *name;
    int depth, attribute_count;
    const xmlChar **attributes;
};

/* A visitor that returns false has set the error, which then gets the file and line. */
typedef bool xml_visitor(void *context, const struct xml_tag *tag, struct error *error);

/* Visits each element of a stream that has dropped nothing, in constant memory. Text and comments are skipped. */
bool xml_scan(struct input_stream *stream, xml_visitor *visit, void *context, struct error *error);

/* Copies as much of the untrimmed value as fits before a NUL. Returns its whole length, or -1 if it is missing. */
long xml_tag_attribute(const struct xml_tag *tag, const char *name, char *value, size_t capacity);

#define xml_foreach_child(child, parent)                                                                               \
    for (xmlNode * (child) = xmlFirstElementChild(parent); (child); (child) = xmlNextElementSibling(child))

static inline const char *xml_name(const xmlNode *node)
{
    return (const char *)node->name;
}

static inline bool xml_is(const xmlNode *node, const char *name)
{
    return text_is(xml_name(node), name);
}

/* The first child element of that name, or NULL. */
xmlNode *xml_child(xmlNode *parent, const char *name);

long xml_line(const xmlNode *node);

struct xml_text {
    char text[256];
};

/* Both trim white space. A missing attribute gives "". */
struct xml_text xml_attribute(const xmlNode *node, const char *name);
struct xml_text xml_content(const xmlNode *node);

/* Whole and untrimmed, or NULL if it is missing. Free it with xmlFree. */
static inline char *xml_exact_attribute(const xmlNode *node, const char *name)
{
    return (char *)xmlGetNoNsProp(node, (const xmlChar *)name);
}

/* Puts the node's file and line in front of the error, and returns false. */
bool xml_blame(const xmlNode *node, struct error *error);

#define xml_refuse(node, error, ...) (error_set(error, EXIT_USAGE, __VA_ARGS__), xml_blame(node, error), error_false())
