#include "transport/cyclone/internals/parser.h"

#include "transport/cyclone/internals/release.h"

#include <dds/ddsrt/environ.h>
#include <dds/ddsrt/heap.h>
#include <dds/ddsrt/log.h>
#include <dds/ddsrt/xmlparser.h>
#include <limits.h>
#include <stdlib.h>

#if CYCLONE_FROM_11
#include "transport/cyclone/internals/names_11.h"
#else
/* The header is a series of these macros, which each of Cyclone's own tools defines for its purpose. */
/* clang-format off */
#define GROUP(name, children, attributes, multiplicity, ...) {name, children, attributes, multiplicity}
#define STRING(name, attributes, multiplicity, value, ...) {name, NULL, attributes, multiplicity, value, true}
#define BOOL STRING
#define INT STRING
#define ENUM STRING
#define LIST STRING
#define MOVED(name, path) {name, .moved_to = (path)}
#define NOP(name) {name}
#define DEPRECATED(name) "|" name
#define END_MARKER {NULL}
/* clang-format on */
#include <dds/ddsi/ddsi_cfgelems.h>

const struct cfgelem parser_names = {"", cyclonedds_root_cfgelems};
#endif

struct reading {
    const struct parser_events *events;
    void *context;
};

static int on_open(void *argument, uintptr_t parent, uintptr_t *element, const char *name, int line)
{
    const struct reading *reading = argument;
    (void)parent, (void)element;
    return reading->events->open(reading->context, name, line) ? 1 : -1;
}

static int on_attribute(void *argument, uintptr_t element, const char *name, const char *value, int line)
{
    const struct reading *reading = argument;
    (void)element;
    return reading->events->attribute(reading->context, name, value, line) ? 1 : -1;
}

static int on_text(void *argument, uintptr_t element, const char *text, int line)
{
    const struct reading *reading = argument;
    (void)element;
    return reading->events->text(reading->context, text, line) ? 1 : -1;
}

static int on_close(void *argument, uintptr_t element, int line)
{
    const struct reading *reading = argument;
    (void)element, (void)line;
    reading->events->close(reading->context);
    return 1;
}

static void on_malformed(void *argument, const char *problem, int line)
{
    const struct reading *reading = argument;
    reading->events->malformed(reading->context, problem, line);
}

const char *parser_read_element(const char *text, bool is_inline, const struct parser_events *events, void *context)
{
    static const struct ddsrt_xmlp_callbacks callbacks = {on_open, on_attribute, on_text, on_close, on_malformed};
    struct reading reading = {events, context};
    struct ddsrt_xmlp_state *parser = ddsrt_xmlp_new_string(text, &reading, &callbacks);
    if (is_inline)
        ddsrt_xmlp_set_options(parser, DDSRT_XMLP_ANONYMOUS_CLOSE_TAG | DDSRT_XMLP_MISSING_CLOSE_AS_EOF);
    if (ddsrt_xmlp_parse(parser) < 0)
        on_malformed(&reading, "it ends too soon", 1);
    text += ddsrt_xmlp_get_bufpos(parser);
    ddsrt_xmlp_free(parser);
    return text;
}

/* Cyclone looks in the environment first, so for this moment each name of the process id stands for itself there. */
char *parser_expand(const char *text, uint32_t domain_id)
{
    static const char *const names[] = {"CYCLONEDDS_PID", "$"};
    bool is_ours[COUNT_OF(names)];
    for (size_t i = 0; i < COUNT_OF(names); i++)
        is_ours[i] = strchr(text, '$') && !getenv(names[i]) && setenv(names[i], "${CYCLONEDDS_PID}", 0) == 0;
    char *expanded = ddsrt_expand_envvars(text, domain_id);
    if (!expanded) /* Cyclone 11 leaves one of its complaints without an end of line, and so unwritten */
        DDS_ERROR("\n");
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (is_ours[i])
            unsetenv(names[i]);
    char *copy = expanded ? strdup(expanded) : NULL;
    ddsrt_free(expanded);
    return copy;
}
