/* The rows of an enumtype.def. */
#include "market/input/dictionary/definitions.h"

#include "base/memory.h"
#include "market/input/values/scan.h"

enum { MAX_ENUM_VALUES = 500000 };

static const char table_cure[] = "a table is rows of ACRONYM FID, and then rows of VALUE \"display\" meaning";

struct loader {
    struct dictionary *dictionary;
    size_t table_capacity, reference_capacity, value_capacity;
    unsigned *value_lines; /* where each value was last seen */
};

static struct enum_table *last_table(const struct dictionary *dictionary)
{
    return dictionary->table_count ? &dictionary->tables[dictionary->table_count - 1] : NULL;
}

static bool read_reference(struct loader *loader, const char *name, char *row, struct error *error)
{
    struct dictionary *dictionary = loader->dictionary;
    struct enum_reference reference = {.name = name, .line = dictionary->enums_file.line};
    const char *id = row_word(&row);
    if (!*id || *id == '"' || *id == '#')
        return refuse(error, "'%.60s' is not a value, and no FID follows it\n  %s", name, table_cure);
    if (!scan_field_id("FID", id, &reference.id, error))
        return false;
    const struct definition *definition = definition_of(dictionary, reference.id);
    if (definition && !text_is(definition->name, name))
        return refuse(error, "FID %d is %.60s here, but %.60s in %s:%u\n  use two files of the same release",
                      reference.id, name, definition->name, dictionary->fields_file.path, definition->line);
    if (dictionary->table_of[(uint16_t)reference.id])
        return refuse(error, "FID %d already has a table\n  list each field once", reference.id);
    struct enum_table *table = last_table(dictionary);
    if (!table || table->value_count > 0) {
        dictionary->tables =
            grow(dictionary->tables, &loader->table_capacity, dictionary->table_count + 1, sizeof *table);
        table = &dictionary->tables[dictionary->table_count++];
        *table =
            (struct enum_table){.first_reference = dictionary->reference_count, .first_value = dictionary->value_count};
    }
    size_t count = ++dictionary->reference_count;
    dictionary->references = grow(dictionary->references, &loader->reference_capacity, count, sizeof reference);
    dictionary->references[count - 1] = reference;
    dictionary->table_of[(uint16_t)reference.id] = (uint16_t)dictionary->table_count;
    table->reference_count++;
    return true;
}

static int hex_byte(const char *digits)
{
    return (int)strtol((char[]){digits[0], digits[1], '\0'}, NULL, 16);
}

/* Bytes beyond printable ASCII are in the feed's own character set, so they stay as #HEX#. NULL if it is not hex. */
static const char *decode_display(char *hex)
{
    size_t length = strlen(hex);
    if (length % 2 || strspn(hex, "0123456789abcdefABCDEF") != length)
        return NULL;
    bool printable = true;
    for (size_t i = 0; i < length; i += 2)
        printable = printable && hex_byte(hex + i) >= ' ' && hex_byte(hex + i) <= '~';
    if (!printable) {
        for (size_t i = 0; i < length; i++)
            hex[i] = (char)(hex[i] >= 'a' ? hex[i] - 'a' + 'A' : hex[i]);
        hex[length] = '#';
        hex[length + 1] = '\0'; /* over the space before the meaning, or the row's own end */
        return hex - 1;
    }
    for (size_t i = 0; i < length / 2; i++)
        hex[i] = (char)hex_byte(hex + 2 * i);
    hex[length / 2] = '\0';
    return hex;
}

static bool read_display(char *row, struct enum_value *value, struct error *error)
{
    char *quoted = row_enclosed(&row, '"'), *hex = quoted ? NULL : row_enclosed(&row, '#');
    bool hex_is_a_word = hex && (!*row || strchr(SCAN_SPACE, *row));
    value->meaning = text_trim(row);
    value->display = hex_is_a_word ? decode_display(hex) : quoted;
    return value->display ||
           refuse(error, "value %u has a bad display\n  write \"text\", or #hex# with an even number of digits",
                  value->value);
}

static bool read_value(struct loader *loader, const char *word, char *row, struct error *error)
{
    struct dictionary *dictionary = loader->dictionary;
    struct enum_table *table = last_table(dictionary);
    wide_int number;
    if (!table)
        return refuse(error, "a value comes before any field\n  %s", table_cure);
    if (dictionary->value_count == MAX_ENUM_VALUES)
        return refuse(error, "more than %d values\n  remove the tables that no template uses", MAX_ENUM_VALUES);
    if (!scan_integer("value", word, 0, UINT16_MAX, &number, error))
        return false;
    struct enum_value value = {.value = (uint16_t)number};
    unsigned *seen = &loader->value_lines[value.value];
    if (*seen > dictionary->references[table->first_reference].line)
        return refuse(error, "value %u is already in this table, on line %u\n  remove one", value.value, *seen);
    *seen = dictionary->enums_file.line;
    if (!read_display(row, &value, error))
        return false;
    size_t count = ++dictionary->value_count;
    dictionary->values = grow(dictionary->values, &loader->value_capacity, count, sizeof value);
    dictionary->values[count - 1] = value;
    table->value_count++;
    return true;
}

static bool read_row(void *context, char *row, struct error *error)
{
    const char *word = row_word(&row);
    wide_int unused;
    /* The whole word decides, because an acronym may start with digits. */
    if (scan_is_integer(word, &unused))
        return read_value(context, word, row, error);
    return read_reference(context, word, row, error);
}

bool enum_tables_read(struct dictionary *dictionary, struct input_stream *stream, struct error *error)
{
    static const struct row_format format = {"an enumeration file",
                                             2,
                                             INT16_MAX,
                                             {"Filename", "Desc", "RT_Version", "DT_Version", "Date", "DictionaryId"},
                                             read_row};
    struct loader loader = {dictionary, .value_lines = allocate_scratch((UINT16_MAX + 1) * sizeof(unsigned))};
    bool valid = rows_read(&dictionary->enums_file, stream, &format, &loader, error);
    free(loader.value_lines);
    if (!valid)
        return false;
    const struct enum_table *table = last_table(dictionary);
    if (!table)
        return refuse(error, "%s:1: it holds no table\n  %s", stream->path, table_cure);
    return table->value_count > 0 || refuse(error, "%s:%u: the last table has no values\n  %s", stream->path,
                                            dictionary->enums_file.line, table_cure);
}
