/* Reading the user's XML with libxml2: no network, no DTD, no entities of the file's own. */
#pragma once

#include "base/text.h"

#include <libxml/tree.h>

/* The error names the file and line. Free the document with xmlFreeDoc. */
xmlDoc *xml_read(const char *path, struct error *error);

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

struct xml_text {
    char text[256];
};

/* Both trim white space. A missing attribute gives "". */
struct xml_text xml_attribute(const xmlNode *node, const char *name);
struct xml_text xml_content(const xmlNode *node);

/* Puts the node's file and line in front of the error, and returns false. */
bool xml_blame(const xmlNode *node, struct error *error);

#define xml_refuse(node, error, ...) (error_set(error, EXIT_USAGE, __VA_ARGS__), xml_blame(node, error), error_false())
