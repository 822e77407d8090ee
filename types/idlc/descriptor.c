#include "types/idlc/descriptor.h"

#include "base/memory.h"
#include "types/files/bundle.h"
#include "types/idlc/expression.h"

#include <stdio.h>

#define OPERATIONS_START "static const uint32_t "

struct c_name {
    char text[1024];
};

static struct c_name c_name_of(const char *scoped_name)
{
    struct c_name name = {""};
    size_t length = 0;
    for (const char *at = scoped_name; *at && length + 1 < sizeof name.text; at++) {
        bool separates = strncmp(at, "::", 2) == 0;
        name.text[length++] = (char)(separates ? '_' : *at);
        at += separates;
    }
    return name;
}

/* What follows the opening brace of the definition of the type's `part`, such as "_ops ["; or NULL. */
static const char *find_definition(const struct generated *generated, const char *c_type, const char *scoped_name,
                                   const char *part)
{
    char head[1100];
    TEXT_FORMAT(head, "const %s %s%s", c_type, c_name_of(scoped_name).text, part);
    const char *found = strstr(generated->source, head), *brace = found ? strchr(found, '{') : NULL;
    return brace ? brace + 1 : NULL;
}

json_t *descriptor_list_types(const struct generated *generated)
{
    json_t *types = json_object(), *contained = json_object();
    char *copy = strdup(generated->source), *rest = copy, name[1024], operations[1024] = "";
    while (rest) {
        const char *line = next_line(&rest), *member = strstr(line, "offsetof (");
        char own[1040];
        if (sscanf(line, OPERATIONS_START "%1023s", operations) == 1)
            continue;
        if (sscanf(line, " .m_typename = \"%1023[A-Za-z0-9_:]", name) == 1) {
            json_object_set_new(types, name, json_false());
        } else if (member && sscanf(member, "offsetof (%1023[A-Za-z0-9_]", name) == 1) {
            TEXT_FORMAT(own, "%s_ops", name);
            if (!text_is(own, operations))
                json_object_set_new(contained, name, json_true());
        }
    }
    for (void *entry = json_object_iter(types); entry; entry = json_object_iter_next(types, entry))
        if (json_object_get(contained, c_name_of(json_object_iter_key(entry)).text))
            json_object_iter_set_new(types, entry, json_true());
    json_decref(contained);
    free(copy);
    return types;
}

static bool read_operations(struct descriptor *descriptor, struct expression *expression)
{
    size_t word_capacity = 0, name_capacity = 0;
    do {
        size_t count = descriptor->word_count + 1;
        descriptor->words = grow(descriptor->words, &word_capacity, count, sizeof *descriptor->words);
        descriptor->names = grow(descriptor->names, &name_capacity, count, sizeof *descriptor->names);
        if (!expression_read(expression, &descriptor->words[count - 1]))
            return false;
        descriptor->names[count - 1] = expression->member[0] ? strdup(expression->member) : NULL;
        descriptor->word_count = count;
    } while (expression_accept(expression, ","));
    return expression_accept(expression, "}");
}

/* Each is { "name", offset, index }. */
static bool read_keys(struct descriptor *descriptor, struct expression *expression)
{
    do {
        dds_key_descriptor_t *key = &descriptor->keys[descriptor->key_count];
        if (descriptor->key_count == DESCRIPTOR_MAX_KEYS || !expression_accept(expression, "{") ||
            !expression_accept(expression, "\""))
            return false;
        size_t length = strcspn(expression->at, "\"");
        key->m_name = strndup(expression->at, length);
        descriptor->key_count++;
        expression->at += length;
        if (!expression_accept(expression, "\",") || !expression_read(expression, &key->m_offset) ||
            !expression_accept(expression, ",") || !expression_read(expression, &key->m_idx) ||
            !expression_accept(expression, "}"))
            return false;
    } while (expression_accept(expression, ","));
    return true;
}

/* The flag of a fixed size would have Cyclone copy such samples through shared memory instead of serializing them. */
static bool read_flags(struct descriptor *descriptor, struct expression *expression)
{
    const char *start = expression->at, *end = strstr(start, "};"), *flags = strstr(start, ".m_flagset =");
    if (!end || !flags)
        return false;
    const char *allowed = memmem(start, (size_t)(end - start), "(1u << DDS_DATA_REP", strlen("(1u << DDS_DATA_REP"));
    descriptor->refuses_xcdr1 = allowed && !memmem(allowed, (size_t)(end - allowed), "XCDR1", strlen("XCDR1"));
    expression->at = flags + strlen(".m_flagset =");
    bool valid = expression_read(expression, &descriptor->flags);
    descriptor->flags &= ~(DDS_TOPIC_FIXED_SIZE | DDS_TOPIC_RESTRICT_DATA_REPRESENTATION | DDS_TOPIC_XTYPES_METADATA);
    return valid;
}

static bool read_parts(struct descriptor *descriptor, const struct generated *generated, const char *scoped_name,
                       struct expression *expression)
{
    expression->at = find_definition(generated, "uint32_t", scoped_name, "_ops [");
    if (!expression->at || !read_operations(descriptor, expression))
        return false;
    expression->at = find_definition(generated, "dds_key_descriptor_t", scoped_name, "_keys[");
    if (expression->at && !read_keys(descriptor, expression))
        return false;
    expression->at = find_definition(generated, "dds_topic_descriptor_t", scoped_name, "_desc =");
    return expression->at && read_flags(descriptor, expression);
}

bool descriptor_read(struct descriptor *descriptor, const struct generated *generated, const char *scoped_name,
                     struct error *error)
{
    struct c_layout layout = c_layout_read(generated->header);
    struct c_extent extent = c_layout_extent(&layout, c_name_of(scoped_name).text);
    struct expression expression = {.layout = &layout};
    *descriptor = (struct descriptor){(uint32_t)extent.size, (uint32_t)extent.alignment};
    bool valid = read_parts(descriptor, generated, scoped_name, &expression);
    c_layout_free(&layout);
    if (!valid && descriptor->key_count == DESCRIPTOR_MAX_KEYS)
        return refuse(error, "a type may have at most %d keys", DESCRIPTOR_MAX_KEYS);
    if (!valid) {
        const char *near = expression.at ? expression.at : "";
        return refuse(error, "idlc describes this type in a way that ddsweep does not know, at '%.*s'",
                      (int)strcspn(near, ",\n"), near);
    }
    return (extent.size > 0 && extent.size <= DESCRIPTOR_MAX_BYTES && !expression.saw_too_large) ||
           refuse(error, "the type's arrays and bounded strings take more than %d MiB of memory\n  make them smaller",
                  DESCRIPTOR_MAX_BYTES >> 20);
}

void descriptor_free(struct descriptor *descriptor)
{
    for (size_t i = 0; i < descriptor->word_count; i++)
        free(descriptor->names[i]);
    for (size_t i = 0; i < descriptor->key_count; i++)
        free((char *)descriptor->keys[i].m_name);
    free(descriptor->names);
    free(descriptor->words);
    *descriptor = (struct descriptor){0};
}

dds_topic_descriptor_t descriptor_for_cyclone(const struct descriptor *descriptor, const char *type_name)
{
    return (dds_topic_descriptor_t){.m_size = descriptor->size,
                                    .m_align = descriptor->alignment,
                                    .m_flagset = descriptor->flags,
                                    .m_nkeys = descriptor->key_count,
                                    .m_typename = type_name,
                                    .m_keys = descriptor->key_count ? descriptor->keys : NULL,
                                    .m_nops = (uint32_t)descriptor->word_count,
                                    .m_ops = descriptor->words,
                                    .m_meta = ""};
}
