/* The rows of an RDMFieldDictionary. */
#include "market/input/dictionary/definitions.h"
#include "base/memory.h"

#include "market/input/values/scan.h"
#include "market/input/values/symbols.h"

/* clang-format off */
static const char *const marketfeed_types[] = {
    "INTEGER", "NUMERIC", "PRICE", "ALPHANUMERIC", "LONG_ALPHANUMERIC", "ALPHANUM_XTND", "ENUMERATED", "DATE", "TIME",
    "TIME_SECONDS", "BINARY", "OPAQUE", "NONE"};

/* RWF types other than those that field_type_name gives. */
static const struct symbol other_types[] = {
    {"INT32", FIELD_INT}, {"INT64", FIELD_INT}, {"UINT32", FIELD_UINT}, {"UINT64", FIELD_UINT}, {"REAL32", FIELD_REAL},
    {"REAL64", FIELD_REAL}, {"DATE_TIME", FIELD_DATETIME}, {"STATUS", FIELD_STATE}, {"ARRAY"}, {"VECTOR"}, {"MAP"},
    {"SERIES"}, {"FIELD_LIST"}, {"FILTER_LIST"}, {"ELEMENT_LIST"}, {"ELEM_LIST"}, {"XML"}, {"ANSI_PAGE"}, {"OPAQUE"},
    {"MSG"}, {"JSON"}};
/* clang-format on */

static const char row_cure[] =
    "a row is: ACRONYM \"long name\" FID RIPPLES_TO MARKETFEED_TYPE LENGTH RWF_TYPE RWF_LENGTH";

struct loader {
    struct dictionary *dictionary;
    size_t capacity;
};

static bool need_word(char **row, const char *what, const char **word, struct error *error)
{
    *word = row_word(row);
    return **word || refuse(error, "the row ends before its %s\n  %s", what, row_cure);
}

static bool check_length(char **row, const char *what, struct error *error)
{
    const char *word;
    wide_int length;
    return need_word(row, what, &word, error) && scan_integer(what, word, 0, INT32_MAX, &length, error);
}

static bool check_marketfeed_type(char **row, struct error *error)
{
    const char *word;
    if (!need_word(row, "Marketfeed type", &word, error))
        return false;
    for (size_t i = 0; i < COUNT_OF(marketfeed_types); i++)
        if (text_is(word, marketfeed_types[i]))
            return true;
    return refuse(error, "unknown Marketfeed type '%.60s'\n  write one such as INTEGER, PRICE, ALPHANUMERIC or NONE",
                  word);
}

static bool check_display_width(char **row, struct error *error)
{
    char *open = *row + strspn(*row, SCAN_SPACE), *close = strchr(open, ')');
    if (*open != '(')
        return true;
    if (!close)
        return refuse(error, "the display width is not closed\n  write it like ( 3 )");
    *close = '\0';
    *row = close + 1;
    wide_int width;
    return scan_integer("display width", text_trim(open + 1), 0, UINT16_MAX, &width, error);
}

static bool read_type(char **row, struct definition *definition, struct error *error)
{
    const char *word;
    if (!need_word(row, "RWF type", &word, error))
        return false;
    for (definition->type = FIELD_INT; definition->type <= FIELD_RMTES; definition->type++) {
        definition->type_name = field_type_name(definition->type);
        if (text_is(word, definition->type_name))
            return true;
    }
    for (size_t i = 0; i < COUNT_OF(other_types); i++) {
        definition->type = (enum field_type)other_types[i].code;
        definition->type_name = definition->type ? field_type_name(definition->type) : other_types[i].name;
        if (text_is(word, other_types[i].name))
            return true;
    }
    return refuse(error, "unknown RWF type '%.60s'\n  write one such as UINT64, REAL64, ENUM or RMTES_STRING", word);
}

static bool read_row(void *context, char *row, struct error *error)
{
    struct loader *loader = context;
    struct dictionary *dictionary = loader->dictionary;
    struct definition definition = {.name = row_word(&row), .line = dictionary->fields_file.line};
    definition.long_name = row_enclosed(&row, '"');
    if (!definition.long_name)
        return refuse(error, "no long name in double quotes follows '%.60s'\n  %s", definition.name, row_cure);
    const char *id, *ripple;
    if (!need_word(&row, "FID", &id, error) || !scan_field_id("FID", id, &definition.id, error) ||
        !need_word(&row, "ripple target", &ripple, error) || !check_marketfeed_type(&row, error) ||
        !check_length(&row, "Marketfeed length", error) || !check_display_width(&row, error) ||
        !read_type(&row, &definition, error) || !check_length(&row, "RWF length", error))
        return false;
    const struct definition *earlier = definition_of(dictionary, definition.id);
    if (earlier)
        return refuse(error, "FID %d is already %.60s, on line %u\n  give each field its own FID", definition.id,
                      earlier->name, earlier->line);
    size_t count = ++dictionary->definition_count;
    dictionary->definitions = grow(dictionary->definitions, &loader->capacity, count, sizeof definition);
    dictionary->definitions[count - 1] = definition;
    dictionary->definition_of[(uint16_t)definition.id] = (uint16_t)count;
    return true;
}

bool definitions_read(struct dictionary *dictionary, struct input_stream *stream, struct error *error)
{
    static const struct row_format format = {
        "a field dictionary", 1, 1, {"Filename", "Desc", "Version", "Build", "Date", "DictionaryId"}, read_row};
    if (!rows_read(&dictionary->fields_file, stream, &format, &(struct loader){dictionary}, error))
        return false;
    return dictionary->definition_count > 0 || refuse(error, "%s:1: it defines no field\n  %s", stream->path, row_cure);
}
