#include "base/xml.h"

#include "base/input.h"

#include <ctype.h>
#include <libxml/parser.h>
#include <stdlib.h>

struct reading {
    const char *path;
    struct error *error;
};

static void keep_first_problem(void *context, xmlError *problem)
{
    struct reading *reading = context;
    char message[256];
    TEXT_COPY(message, problem->message ? problem->message : "not well-formed");
    message[strcspn(message, "\n")] = '\0';
    if (problem->level == XML_ERR_FATAL)
        refuse(reading->error, "%s:%d: %s\n  %s", reading->path, problem->line, message,
               strstr(message, "ncod") ? "save it as UTF-8, or name its encoding in the <?xml ...?> line"
                                       : "correct the XML there");
}

/* XML forbids anything before its declaration, but pasted files have it. Moving it behind keeps the line numbers. */
static void move_leading_space(char *text)
{
    char *start = text;
    while (isspace((unsigned char)*start))
        start++;
    char *end = strncmp(start, "<?xml", 5) == 0 ? strstr(start, "?>") : NULL;
    if (!end || start == text)
        return;
    size_t lines = 0, length = (size_t)(end + 2 - start), gap = (size_t)(start - text);
    for (const char *space = text; space < start; space++)
        lines += *space == '\n';
    memmove(text, start, length);
    memset(text + length, ' ', gap);
    memset(text + length, '\n', lines);
}

static xmlDoc *parse(const char *path, const struct input *input, struct error *error)
{
    struct reading reading = {path, error};
    int options = XML_PARSE_NONET | XML_PARSE_BIG_LINES | (input->known_utf8 ? XML_PARSE_IGNORE_ENC : 0);
    xmlSetStructuredErrorFunc(&reading, (xmlStructuredErrorFunc)keep_first_problem);
    xmlDoc *document = xmlReadMemory(input->text, (int)input->length, NULL, NULL, options);
    xmlSetStructuredErrorFunc(NULL, NULL);
    if (document)
        document->URL = xmlCharStrdup(path); /* as typed: the parser would escape it as a URL */
    else
        refuse(error, "%s is empty or is not XML", path);
    return document;
}

xmlDoc *xml_read(const char *path, struct error *error)
{
    struct input input;
    if (!input_read(path, &input, error))
        return NULL;
    move_leading_space(input.text);
    xmlDoc *document = parse(path, &input, error);
    free(input.text);
    const xmlDtd *dtd = document ? document->intSubset : NULL;
    if (dtd && (dtd->entities || dtd->pentities || dtd->ExternalID || dtd->SystemID)) {
        refuse(error,
               "%s declares entities or an external DTD, which are never read\n"
               "  remove the <!DOCTYPE ...> and write the values in place",
               path);
        xmlFreeDoc(document);
        return NULL;
    }
    return document;
}

static struct xml_text take(xmlChar *owned)
{
    struct xml_text result = {""};
    if (owned)
        TEXT_COPY(result.text, text_trim((char *)owned));
    xmlFree(owned);
    return result;
}

struct xml_text xml_attribute(const xmlNode *node, const char *name)
{
    return take(xmlGetProp(node, (const xmlChar *)name));
}

struct xml_text xml_content(const xmlNode *node)
{
    return take(xmlNodeGetContent(node));
}

bool xml_blame(const xmlNode *node, struct error *error)
{
    error_prefix(error, "%s:%ld", (const char *)node->doc->URL, xmlGetLineNo(node));
    return false;
}
