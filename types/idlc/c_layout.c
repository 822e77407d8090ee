#include "types/idlc/c_layout.h"

#include "base/memory.h"
#include "types/files/bundle.h"

#include <stdio.h>
#include <sys/param.h>

enum { MAX_C_NAME = 1024, MAX_TYPEDEF_DEPTH = 64 };

/* As in `struct base *name[2][3]`. A pointer's base is "*". */
struct declaration {
    char base[MAX_C_NAME], name[MAX_C_NAME];
    uint64_t count;
};

/* A struct whose members are being read. An IDL union is a struct of its discriminator and one C union, `_u`. */
struct aggregate {
    char name[MAX_C_NAME];
    struct c_extent whole, variants;
    json_t *variant_names; /* NULL outside the C union */
};

static uint64_t capped_product(uint64_t a, uint64_t b)
{
    return MIN(MIN(a, C_LAYOUT_TOO_LARGE) * MIN(b, C_LAYOUT_TOO_LARGE), C_LAYOUT_TOO_LARGE);
}

static const char *take_name(const char *at, char name[MAX_C_NAME])
{
    size_t length = strspn(at, IDENTIFIER_CHARACTERS);
    text_format(name, MAX_C_NAME, "%.*s", (int)length, at);
    return at + length;
}

/* What follows a closing parenthesis belongs to the array that is pointed to. */
static struct declaration read_declaration(const char *text)
{
    struct declaration declaration = {.count = 1};
    const char *at = text + strspn(text, " ");
    if (strncmp(at, "struct ", strlen("struct ")) == 0)
        at += strlen("struct ");
    at = take_name(at, declaration.base);
    size_t marks = strspn(at, " *(");
    if (memchr(at, '*', marks))
        TEXT_COPY(declaration.base, "*");
    at = take_name(at + marks, declaration.name);
    while (*at == '[') {
        char *end;
        declaration.count = capped_product(declaration.count, strtoull(at + 1, &end, 10));
        at = end + (*end == ']');
    }
    return declaration;
}

static void define(json_t *types, const char *name, struct c_extent extent)
{
    json_object_set_new_nocheck(types, name, json_pack("[II]", (json_int_t)extent.size, (json_int_t)extent.alignment));
}

/* A typedef is resolved only when it is used, since it may name a struct that is defined later. */
static struct c_extent extent_of(const struct c_layout *layout, const char *name, uint64_t count)
{
    for (int depth = 0; depth < MAX_TYPEDEF_DEPTH; depth++) {
        const json_t *type = json_object_get(layout->types, name), *first = json_array_get(type, 0);
        uint64_t second = (uint64_t)json_integer_value(json_array_get(type, 1));
        if (!json_is_string(first))
            return (struct c_extent){capped_product((uint64_t)json_integer_value(first), count), second};
        name = json_string_value(first);
        count = capped_product(count, second);
    }
    return (struct c_extent){0};
}

struct c_extent c_layout_extent(const struct c_layout *layout, const char *type)
{
    struct declaration declaration = read_declaration(type);
    return extent_of(layout, declaration.base, declaration.count);
}

bool c_layout_number(const struct c_layout *layout, const char *name, uint32_t *number)
{
    const json_t *value = json_object_get(layout->numbers, name);
    *number = (uint32_t)json_integer_value(value);
    return value != NULL;
}

/* Returns the new member's offset. One of an unknown type makes the whole too large, so that it is refused. */
static uint64_t append(struct c_extent *whole, struct c_extent member)
{
    if (member.alignment == 0)
        member = (struct c_extent){C_LAYOUT_TOO_LARGE, 1};
    uint64_t offset = round_up(whole->size, member.alignment);
    whole->size = MIN(offset + member.size, C_LAYOUT_TOO_LARGE);
    whole->alignment = MAX(whole->alignment, member.alignment);
    return offset;
}

static struct c_extent padded(struct c_extent extent)
{
    uint64_t alignment = MAX(extent.alignment, 1);
    return (struct c_extent){round_up(extent.size, alignment), alignment};
}

static void put_offset(struct c_layout *layout, const char *type, const char *path, const char *member, uint64_t offset)
{
    char key[2 * MAX_C_NAME + 8];
    TEXT_FORMAT(key, "%s.%s%s", type, path, member);
    json_object_set_new_nocheck(layout->numbers, key, json_integer((json_int_t)offset));
}

static void end_union(struct c_layout *layout, struct aggregate *aggregate)
{
    uint64_t offset = append(&aggregate->whole, padded(aggregate->variants));
    size_t i;
    const json_t *name;
    json_array_foreach(aggregate->variant_names, i, name)
        put_offset(layout, aggregate->name, "_u.", json_string_value(name), offset);
    json_decref(aggregate->variant_names);
    aggregate->variant_names = NULL;
}

static void add_member(struct c_layout *layout, struct aggregate *aggregate, const char *line)
{
    struct declaration member = read_declaration(line);
    struct c_extent extent = extent_of(layout, member.base, member.count);
    if (!aggregate->variant_names) {
        put_offset(layout, aggregate->name, "", member.name, append(&aggregate->whole, extent));
        return;
    }
    aggregate->variants.size = MAX(aggregate->variants.size, extent.alignment ? extent.size : C_LAYOUT_TOO_LARGE);
    aggregate->variants.alignment = MAX(aggregate->variants.alignment, extent.alignment);
    json_array_append_new(aggregate->variant_names, json_string(member.name));
}

static void read_struct(struct c_layout *layout, const char *name, char **rest)
{
    struct aggregate aggregate = {0};
    TEXT_COPY(aggregate.name, name);
    for (char *line = next_line(rest); line && line[0] != '}'; line = next_line(rest)) {
        line = text_trim(line);
        if (text_is(line, "union") && !aggregate.variant_names)
            aggregate.variant_names = json_array();
        else if (line[0] == '}')
            end_union(layout, &aggregate);
        else if (strchr(line, ';'))
            add_member(layout, &aggregate, line);
    }
    json_decref(aggregate.variant_names);
    define(layout->types, name, padded(aggregate.whole));
}

static void read_enum(struct c_layout *layout, const char *name, char **rest)
{
    uint32_t value = 0;
    for (char *line = next_line(rest); line && line[0] != '}'; line = next_line(rest)) {
        char enumerator[MAX_C_NAME];
        const char *equals = strchr(take_name(text_trim(line), enumerator), '=');
        if (equals)
            value = (uint32_t)strtoll(equals + 1, NULL, 0);
        if (enumerator[0])
            json_object_set_new_nocheck(layout->numbers, enumerator, json_integer(value++));
    }
    define(layout->types, name, (struct c_extent){sizeof(int), sizeof(int)});
}

static void define_primitives(json_t *types)
{
    static const struct {
        const char *name;
        uint64_t size;
    } primitives[] = {{"bool", 1},     {"char", 1},    {"int8_t", 1},        {"uint8_t", 1}, {"int16_t", 2},
                      {"uint16_t", 2}, {"int32_t", 4}, {"uint32_t", 4},      {"float", 4},   {"int64_t", 8},
                      {"uint64_t", 8}, {"double", 8},  {"*", sizeof(void *)}};
    for (size_t i = 0; i < COUNT_OF(primitives); i++)
        define(types, primitives[i].name, (struct c_extent){primitives[i].size, primitives[i].size});
}

struct c_layout c_layout_read(const char *header)
{
    struct c_layout layout = {json_object(), json_object()};
    char *copy = strdup(header), *rest = copy;
    define_primitives(layout.types);
    while (rest) {
        char *line = next_line(&rest), name[MAX_C_NAME];
        if (strncmp(line, "typedef ", strlen("typedef ")) != 0)
            continue;
        if (strchr(line, ';')) {
            struct declaration alias = read_declaration(line + strlen("typedef "));
            if (!text_is(alias.name, alias.base))
                json_object_set_new_nocheck(layout.types, alias.name,
                                            json_pack("[sI]", alias.base, (json_int_t)alias.count));
        } else if (sscanf(line, "typedef struct %1023s", name) == 1) {
            read_struct(&layout, name, &rest);
        } else if (sscanf(line, "typedef enum %1023s", name) == 1) {
            read_enum(&layout, name, &rest);
        }
    }
    free(copy);
    return layout;
}

void c_layout_free(struct c_layout *layout)
{
    json_decref(layout->types);
    json_decref(layout->numbers);
}
