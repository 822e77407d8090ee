#include "types/files/msg_file.h"

#include "base/memory.h"

#include <ctype.h>

enum { MAX_NAME = 255, MAX_LENGTH = 1 << 30 };

#define BLANKS " \t\f\v"

/* A line that declares a field, as IDL spells its parts. */
struct msg_field {
    uint32_t line;
    bool optional;
    char element[600];
    char name[MAX_NAME + 1];
    bool is_sequence;
    unsigned long length; /* of an array, or the bound of a sequence; 0 for neither */
};

struct msg_reader {
    struct bundle *bundle;
    struct bundle_place place;
    struct package package;
    bool next_is_optional;
    struct msg_field *fields;
    size_t field_count, field_capacity;
};

static const char *primitive_of(const char *type)
{
    static const char *const pairs[][2] = {
        {"bool", "boolean"},  {"byte", "octet"},     {"char", "uint8"},
        {"float32", "float"}, {"float64", "double"}, {"int8", "int8"},
        {"uint8", "uint8"},   {"int16", "int16"},    {"uint16", "uint16"},
        {"int32", "int32"},   {"uint32", "uint32"},  {"int64", "int64"},
        {"uint64", "uint64"}, {"string", "string"},  {"wstring", "sequence<uint16>"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (text_is(pairs[i][0], type))
            return pairs[i][1];
    return NULL;
}

static bool is_identifier(const char *word)
{
    size_t length = strlen(word);
    return isalpha((unsigned char)word[0]) && strspn(word, IDENTIFIER_CHARACTERS) == length && length <= MAX_NAME;
}

/* A file or folder may have a name that no identifier can. The result has no leading underscore, which IDL takes for
 * its escape. */
static void make_identifier(char name[256])
{
    for (char *at = name; *at; at++)
        if (!strchr(IDENTIFIER_CHARACTERS, *at))
            *at = '_';
    if (!isalpha((unsigned char)name[0])) {
        char old[256];
        TEXT_COPY(old, name);
        text_format(name, 256, "x%s", old);
    }
}

static bool read_length(const char *digits, unsigned long *length, struct error *error)
{
    *length = strspn(digits, "0123456789") == strlen(digits) ? strtoul(digits, NULL, 10) : 0;
    return (*length >= 1 && *length <= MAX_LENGTH) ||
           refuse(error, "'%s' is not a length\n  give a whole number from 1 to %d", digits, MAX_LENGTH);
}

/* Cuts [], [N] or [<=N] off the type. */
static bool read_brackets(char *type, struct msg_field *field, struct error *error)
{
    char *open = strchr(type, '['), *close = strchr(type, ']');
    if (!open)
        return true;
    if (!close || close < open || close[1])
        return refuse(error, "'%s' is not a type\n  an array has one of [], [N] and [<=N] after its type", type);
    *open++ = *close = '\0';
    bool bounded = strncmp(open, "<=", 2) == 0;
    field->is_sequence = bounded || !*open;
    return !*open || read_length(bounded ? open + 2 : open, &field->length, error);
}

static bool read_bounded_string(char *type, struct msg_field *field, struct error *error)
{
    char *bound = strstr(type, "<=");
    unsigned long length;
    *bound = '\0';
    if (!text_is(type, "string") && !text_is(type, "wstring"))
        return refuse(error, "only string and wstring take a bound, and not %s\n  for a sequence, write %s[<=N]", type,
                      type);
    if (!read_length(bound + 2, &length, error))
        return false;
    TEXT_FORMAT(field->element, type[0] == 'w' ? "sequence<uint16, %lu>" : "string<%lu>", length);
    return true;
}

/* Finds the file of a type that is written as Name, package/Name or package/msg/Name. */
static bool find_message(struct msg_reader *reader, const char *type, struct msg_field *field, char path[PATH_MAX],
                         struct error *error)
{
    struct bundle *bundle = reader->bundle;
    const char *from = bundle->files[reader->place.file].path;
    if (text_is(type, "time") || text_is(type, "duration"))
        type = type[0] == 't' ? "builtin_interfaces/Time" : "builtin_interfaces/Duration";
    const char *name = basename(type);
    char package[256];
    if (name == type)
        TEXT_COPY(package, reader->package.name);
    else
        TEXT_FORMAT(package, "%.*s", (int)strcspn(type, "/"), type);
    if (!is_identifier(name) || (name != type && !is_identifier(package)))
        return refuse(error, "'%s' is not a type\n  write one such as int32, string<=8[] or package/Name", type);
    bool found = search_message(&bundle->search, from, package, name, path);
    if (!found && text_is(type, "Header")) {
        TEXT_COPY(package, "std_msgs");
        found = search_message(&bundle->search, from, package, name, path);
    }
    if (!found)
        return refuse(error,
                      "cannot find the type %s, which would be %s/msg/%s.msg\n"
                      "  name a folder that holds its package with --include, or source the workspace's setup file",
                      type, package, name);
    if (bundle_is_reading(bundle, path))
        return refuse(error, "%s contains itself, which no ROS 2 message may", type);
    TEXT_COPY(package, package_of(path).name);
    make_identifier(package);
    TEXT_FORMAT(field->element, "::_%s::msg::_%s", package, name);
    return true;
}

/* `path` gets the file that the field's type needs, if any. */
static bool read_declaration(struct msg_reader *reader, char *line, char path[PATH_MAX], struct error *error)
{
    struct msg_field field = {reader->place.line, reader->next_is_optional};
    reader->next_is_optional = false;
    char *type = strsep(&line, BLANKS);
    if (!line)
        return refuse(error, "'%s' is not a field\n  write a type and a name, as in: int32 count", type);
    line += strspn(line, BLANKS);
    size_t name_length = strcspn(line, BLANKS "=");
    bool is_constant = line[name_length + strspn(line + name_length, BLANKS)] == '=';
    line[name_length] = '\0';
    if (!is_identifier(line))
        return refuse(error, "'%s' is not a name\n  start with a letter, and go on with letters, digits and _", line);
    if (is_constant)
        return primitive_of(type) || strstr(type, "string<=") ||
               refuse(error, "a constant has a primitive type, and not %s", type);
    TEXT_COPY(field.name, line);
    if (!read_brackets(type, &field, error))
        return false;
    if (primitive_of(type))
        TEXT_COPY(field.element, primitive_of(type));
    else if (strstr(type, "<=") ? !read_bounded_string(type, &field, error)
                                : !find_message(reader, type, &field, path, error))
        return false;
    reader->fields = grow(reader->fields, &reader->field_capacity, reader->field_count + 1, sizeof field);
    reader->fields[reader->field_count++] = field;
    return true;
}

/* Constants and default values take no room in a sample, so a # inside one may pass for a comment. */
static bool read_line(struct msg_reader *reader, char *line, struct error *error)
{
    char path[PATH_MAX] = "";
    line[strcspn(line, "#")] = '\0';
    line = text_trim(line);
    if (strncmp(line, "@optional", strlen("@optional")) == 0) {
        reader->next_is_optional = true;
        line = text_trim(line + strlen("@optional"));
    }
    if (strncmp(line, "---", 3) == 0)
        refuse(error, "--- divides a service or an action\n  copy the part to measure into a .msg file of its own");
    else if (*line)
        read_declaration(reader, line, path, error);
    if (error_is_set(error))
        return bundle_blame(reader->bundle, reader->place, error);
    return !path[0] || bundle_add_file(reader->bundle, path, error);
}

/* A leading underscore lets a keyword be a name in IDL. */
static void add_field(struct bundle *bundle, uint32_t file, const struct msg_field *field)
{
    struct bundle_place place = {file, field->line};
    const char *annotation = field->optional ? "@optional " : "";
    char length[32] = "";
    if (field->length)
        TEXT_FORMAT(length, field->is_sequence ? ", %lu" : "[%lu]", field->length);
    if (field->is_sequence)
        bundle_add_line(bundle, place, "%ssequence<%s %s> _%s;", annotation, field->element, length, field->name);
    else
        bundle_add_line(bundle, place, "%s%s _%s%s;", annotation, field->element, field->name, length);
}

static void add_struct(struct msg_reader *reader)
{
    struct bundle *bundle = reader->bundle;
    struct bundle_place first_line = {reader->place.file, 1};
    char name[256], scoped[600];
    stem_of(bundle->files[first_line.file].path, name);
    make_identifier(name);
    make_identifier(reader->package.name);
    bundle_add_line(bundle, first_line, "module _%s { module msg { struct _%s {", reader->package.name, name);
    for (size_t i = 0; i < reader->field_count; i++)
        add_field(bundle, first_line.file, &reader->fields[i]);
    if (reader->field_count == 0)
        bundle_add_line(bundle, first_line, "uint8 structure_needs_at_least_one_member;");
    bundle_add_line(bundle, first_line, "}; }; };");
    TEXT_FORMAT(scoped, "%s::msg::%s", reader->package.name, name);
    if (first_line.file == 0)
        bundle->message_name = strdup(scoped);
}

bool msg_file_add(struct bundle *bundle, uint32_t file, char *text, struct error *error)
{
    struct msg_reader reader = {bundle, {file, 0}, package_of(bundle->files[file].path)};
    bool valid = true;
    while (valid && text) {
        reader.place.line++;
        valid = read_line(&reader, next_line(&text), error);
    }
    if (valid)
        add_struct(&reader);
    free(reader.fields);
    return valid;
}
