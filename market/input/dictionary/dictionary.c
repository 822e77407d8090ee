#include "market/input/dictionary/dictionary.h"

#include "base/memory.h"
#include "market/input/dictionary/definitions.h"
#include "market/input/values/symbols.h"

struct dictionary *dictionary_read(struct input_stream *fields, struct input_stream *enum_types, struct error *error)
{
    struct dictionary *dictionary = allocate_scratch(sizeof *dictionary);
    if ((!fields || definitions_read(dictionary, fields, error)) &&
        (!enum_types || enum_tables_read(dictionary, enum_types, error)))
        return dictionary;
    dictionary_free(dictionary);
    return NULL;
}

struct dictionary *dictionary_load(const char *fields_path, const char *enum_types_path, struct error *error)
{
    struct input_stream fields = {0}, enum_types = {0};
    struct dictionary *dictionary = NULL;
    if ((!fields_path || input_open(&fields, fields_path, error)) &&
        (!enum_types_path || input_open(&enum_types, enum_types_path, error)))
        dictionary = dictionary_read(fields_path ? &fields : NULL, enum_types_path ? &enum_types : NULL, error);
    input_close(&fields);
    input_close(&enum_types);
    return dictionary;
}

/* A code page cannot be told from the bytes. It affects only names and display texts, so this is just a warning. */
static void warn_of_encoding(const struct row_file *file, struct notes *warnings)
{
    if (file->non_utf8_line)
        notes_add(warnings,
                  "unless the file is Latin-1, convert it, as with `iconv -f GBK -t UTF-8`, because at %s:%u "
                  "the text is not UTF-8, and is shown as Latin-1",
                  file->path, file->non_utf8_line);
}

void dictionary_warn(const struct dictionary *dictionary, struct notes *warnings)
{
    if (!dictionary)
        return;
    warn_of_encoding(&dictionary->fields_file, warnings);
    warn_of_encoding(&dictionary->enums_file, warnings);
}

void dictionary_free(struct dictionary *dictionary)
{
    if (!dictionary)
        return;
    rows_free(&dictionary->fields_file);
    rows_free(&dictionary->enums_file);
    free(dictionary->definitions);
    free(dictionary->tables);
    free(dictionary->references);
    free(dictionary->values);
    free(dictionary);
}

const char *dictionary_field_name(const struct dictionary *dictionary, int id)
{
    const struct definition *definition = definition_of(dictionary, id);
    return definition ? definition->name : NULL;
}

const char *dictionary_display(const struct dictionary *dictionary, int id, unsigned value)
{
    size_t entry = dictionary ? dictionary->table_of[(uint16_t)id] : 0;
    if (!entry)
        return NULL;
    const struct enum_table *table = &dictionary->tables[entry - 1];
    for (size_t i = table->first_value; i < table->first_value + table->value_count; i++)
        if (dictionary->values[i].value == value)
            return dictionary->values[i].display;
    return NULL;
}

bool dictionary_check(const struct dictionary *dictionary, int id, int type, struct error *error)
{
    if (!dictionary || dictionary->definition_count == 0)
        return true;
    const struct definition *definition = definition_of(dictionary, id);
    const char *path = dictionary->fields_file.path;
    if (!definition)
        return refuse(error, "field %d is not in %s\n  correct the fieldId, or add the field there", id, path);
    return (int)definition->type == type ||
           refuse(error, "field %d (%.60s) is %s here, but %s in %s:%u\n  correct the fieldId or the dataType", id,
                  definition->name, field_type_name((enum field_type)type), definition->type_name, path,
                  definition->line);
}
