#include "base/io/xml.h"

#include "base/number.h"

#include <ctype.h>
#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <stdint.h>
#include <sys/param.h>

enum { MAX_DEPTH = 256, MAX_NODES = 1000000, MAX_ATTRIBUTES = 1000 };

/* Counted before the parser sees the text, since its memory grows with the number of nodes, and its time with the
 * square of a tag's attributes. */
struct census {
    size_t nodes, attributes, line;
    bool after_equals;
};

struct reading {
    struct input_stream *stream;
    struct error *error;
    size_t fed;         /* of what the stream holds */
    xml_visitor *visit; /* NULL to build a tree */
    void *context;
    int depth;
    bool undecodable;
    struct census census;
    size_t since_element; /* the bytes that were fed */
};

/* It takes every '<' for a tag, and every '=' before a quote for an attribute. */
static bool take_census(struct reading *reading, const char *text, size_t length)
{
    struct census census = reading->census;
    for (const char *at = text; at < text + length && census.attributes <= MAX_ATTRIBUTES; at++) {
        bool attribute = census.after_equals && (*at == '"' || *at == '\'');
        census.nodes += attribute || *at == '<';
        census.attributes = *at == '<' ? 0 : census.attributes + attribute;
        census.line += *at == '\n';
        census.after_equals = *at == '=' || (census.after_equals && (unsigned char)*at <= ' ');
    }
    reading->census = census;
    if (census.attributes > MAX_ATTRIBUTES)
        return refuse(reading->error, "%s:%zu: a tag has more than %d attributes; is it the right file?",
                      reading->stream->path, census.line + 1, MAX_ATTRIBUTES);
    return reading->visit || census.nodes <= MAX_NODES ||
           refuse(reading->error, "%s has more than %d tags and attributes; is it the right file?",
                  reading->stream->path, MAX_NODES);
}

static void keep_first_problem(void *context, xmlError *problem)
{
    struct reading *reading = context;
    char message[256];
    TEXT_COPY(message, problem->message ? problem->message : "not well-formed");
    message[strcspn(message, "\n")] = '\0';
    /* The converter runs ahead and knows no line, but the parser then fails where the converted text ends. */
    reading->undecodable |= problem->domain == XML_FROM_I18N;
    if (reading->undecodable)
        TEXT_COPY(message, "a byte is not in the declared encoding");
    /* libxml2 also says so at its own limits, and may then hand over the part that it has read. */
    if (problem->code == XML_ERR_NO_MEMORY)
        refuse(reading->error, "%s:%d: a text is too long, or memory has run out (%s)\n  shorten the file",
               reading->stream->path, problem->line, message);
    if (problem->level == XML_ERR_FATAL && (problem->line > 0 || !reading->undecodable))
        refuse(reading->error, "%s:%d: %s\n  %s", reading->stream->path, problem->line, message,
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

static bool hold_declaration(struct input_stream *stream, struct error *error)
{
    enum { AMPLE = 1024 };
    for (size_t space = 0; !stream->ended;) {
        space += strspn(stream->held.text + space, " \t\r\n");
        if (stream->held.length - space >= AMPLE)
            break;
        if (!input_more(stream, error))
            return false;
    }
    move_leading_space(stream->held.text);
    return true;
}

static int feed(void *context, char *to, int capacity)
{
    struct reading *reading = context;
    struct input_stream *stream = reading->stream;
    while (reading->fed == stream->held.length && !stream->ended && !error_is_set(reading->error)) {
        input_drop(stream);
        reading->fed = 0;
        input_more(stream, reading->error);
    }
    size_t length = MIN((size_t)capacity, stream->held.length - reading->fed);
    reading->since_element += length;
    if (reading->since_element > stream->most_bytes)
        refuse(reading->error, "%s goes on for over %s without an element; is it the right file?", stream->path,
               size_label(stream->most_bytes).text);
    if (error_is_set(reading->error) || !take_census(reading, stream->held.text + reading->fed, length))
        return 0;
    memcpy(to, stream->held.text + reading->fed, length);
    reading->fed += length;
    return (int)length;
}

/* At the declaration, so that nothing is ever expanded. */
static void refuse_dtd(xmlParserCtxt *parser)
{
    const struct reading *reading = parser->_private;
    refuse(reading->error,
           "%s declares entities or an external DTD, which are never read\n"
           "  remove the <!DOCTYPE ...> and write the values in place",
           reading->stream->path);
    xmlStopParser(parser);
}

static void start_dtd(void *context, const xmlChar *name, const xmlChar *public_id, const xmlChar *system_id)
{
    if (public_id || system_id)
        refuse_dtd(context);
    else
        xmlSAX2InternalSubset(context, name, NULL, NULL);
}

static void declare_entity(void *context, const xmlChar *name, int type, const xmlChar *public_id,
                           const xmlChar *system_id, xmlChar *content)
{
    (void)name, (void)type, (void)public_id, (void)system_id, (void)content;
    refuse_dtd(context);
}

static void declare_unparsed_entity(void *context, const xmlChar *name, const xmlChar *public_id,
                                    const xmlChar *system_id, const xmlChar *notation)
{
    (void)name, (void)public_id, (void)system_id, (void)notation;
    refuse_dtd(context);
}

static void start_element(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                          int namespace_count, const xmlChar **namespaces, int attribute_count, int default_count,
                          const xmlChar **attributes)
{
    xmlParserCtxt *parser = context;
    struct reading *reading = parser->_private;
    struct xml_tag tag = {(const char *)name, reading->depth++, attribute_count, attributes};
    int line = xmlSAX2GetLineNumber(parser);
    reading->since_element = 0;
    if (reading->depth > MAX_DEPTH)
        refuse(reading->error, "%s:%d: elements are nested more than %d deep\n  close each where it ends",
               reading->stream->path, line, MAX_DEPTH);
    if (error_is_set(reading->error)) {
        xmlStopParser(parser);
    } else if (!reading->visit) {
        xmlSAX2StartElementNs(parser, name, prefix, uri, namespace_count, namespaces, attribute_count, default_count,
                              attributes);
        /* An element's own line number has 16 bits, and beyond them libxml2 guesses from the neighbours. */
        if (parser->node)
            parser->node->_private = (void *)(intptr_t)line; /* NOLINT(performance-no-int-to-ptr) */
    } else if (!reading->visit(reading->context, &tag, reading->error)) {
        error_prefix(reading->error, "%s:%d", reading->stream->path, line);
        xmlStopParser(parser);
    }
}

static void end_element(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    struct reading *reading = ((xmlParserCtxt *)context)->_private;
    reading->depth--;
    if (!reading->visit)
        xmlSAX2EndElementNs(context, name, prefix, uri);
}

static void set_handlers(xmlSAXHandler *handlers, bool builds_tree)
{
    handlers->startElementNs = start_element;
    handlers->endElementNs = end_element;
    handlers->internalSubset = start_dtd;
    handlers->entityDecl = declare_entity;
    handlers->unparsedEntityDecl = declare_unparsed_entity;
    /* The rest of a DTD only serves validation. */
    handlers->elementDecl = NULL;
    handlers->notationDecl = NULL;
    if (builds_tree)
        return;
    handlers->characters = handlers->ignorableWhitespace = handlers->cdataBlock = NULL;
    handlers->comment = handlers->reference = NULL;
    handlers->processingInstruction = NULL;
}

/* With a visitor, the document is empty. */
static xmlDoc *parse(struct reading *reading)
{
    struct input_stream *stream = reading->stream;
    bool has_text = hold_declaration(stream, reading->error) && stream->held.length > 0;
    bool fits = has_text && (reading->visit || take_census(reading, stream->held.text, stream->held.length));
    xmlParserCtxt *parser = fits ? xmlNewParserCtxt() : NULL;
    xmlDoc *document = NULL;
    if (parser) {
        int options = XML_PARSE_NONET | XML_PARSE_BIG_LINES | (stream->held.known_utf8 ? XML_PARSE_IGNORE_ENC : 0);
        parser->_private = reading;
        set_handlers(parser->sax, !reading->visit);
        xmlSetStructuredErrorFunc(reading, (xmlStructuredErrorFunc)keep_first_problem);
        document = reading->visit
                       ? xmlCtxtReadIO(parser, feed, NULL, reading, NULL, NULL, options)
                       : xmlCtxtReadMemory(parser, stream->held.text, (int)stream->held.length, NULL, NULL, options);
        xmlSetStructuredErrorFunc(NULL, NULL);
        xmlFreeParserCtxt(parser);
    }
    if (document && !error_is_set(reading->error) && !reading->undecodable) {
        document->URL = xmlCharStrdup(stream->path); /* as typed: the parser would escape it as a URL */
        return document;
    }
    refuse(reading->error, "%s %s", stream->path,
           reading->undecodable ? "has a byte that is not in the declared encoding" : "is empty or is not XML");
    xmlFreeDoc(document);
    return NULL;
}

xmlDoc *xml_read_stream(struct input_stream *stream, struct error *error)
{
    return input_rest(stream, error) ? parse(&(struct reading){stream, error}) : NULL;
}

xmlDoc *xml_read(const char *path, struct error *error)
{
    struct input_stream stream;
    bool opened = input_open(&stream, path, error);
    stream.most_bytes = XML_MAX_SETTINGS_BYTES;
    xmlDoc *document = opened ? xml_read_stream(&stream, error) : NULL;
    input_close(&stream);
    return document;
}

bool xml_scan(struct input_stream *stream, xml_visitor *visit, void *context, struct error *error)
{
    xmlFreeDoc(parse(&(struct reading){stream, error, .visit = visit, .context = context}));
    return !error_is_set(error);
}

long xml_tag_attribute(const struct xml_tag *tag, const char *name, char *value, size_t capacity)
{
    enum { NAME, PREFIX, URI, START, END, PARTS };
    const xmlChar **parts = tag->attributes;
    for (int i = 0; i < tag->attribute_count; i++, parts += PARTS) {
        if (parts[PREFIX] || !text_is((const char *)parts[NAME], name))
            continue;
        size_t length = 0;
        /* The parser expands every reference except an ampersand, which it hands over as "&#38;". */
        for (const xmlChar *at = parts[START]; at < parts[END]; at += *at == '&' ? strlen("&#38;") : 1, length++)
            if (length < capacity)
                value[length] = (char)*at;
        value[MIN(length, capacity - 1)] = '\0';
        return (long)length;
    }
    value[0] = '\0';
    return -1;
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

xmlNode *xml_child(xmlNode *parent, const char *name)
{
    xml_foreach_child(child, parent)
        if (xml_is(child, name))
            return child;
    return NULL;
}

long xml_line(const xmlNode *node)
{
    return node->_private ? (intptr_t)node->_private : xmlGetLineNo(node);
}

bool xml_blame(const xmlNode *node, struct error *error)
{
    error_prefix(error, "%s:%ld", (const char *)node->doc->URL, xml_line(node));
    return false;
}
