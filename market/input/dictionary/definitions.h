/* What a dictionary holds, for the code that fills and describes it. */
#pragma once

#include "market/content.h"
#include "market/input/dictionary/dictionary.h"
#include "market/input/dictionary/rows.h"

enum { FIELD_IDS = 1 << 16 };

struct definition {
    const char *name, *long_name, *type_name;
    int16_t id;
    enum field_type type; /* 0 for one that no template can express */
    unsigned line;
};

struct enum_reference {
    const char *name;
    int16_t id;
    unsigned line;
};

struct enum_value {
    const char *display, *meaning;
    uint16_t value;
};

/* A range of the dictionary's references, and a range of its values. */
struct enum_table {
    size_t first_reference, reference_count, first_value, value_count;
};

struct dictionary {
    struct row_file fields_file, enums_file;
    struct definition *definitions;
    struct enum_table *tables;
    struct enum_reference *references;
    struct enum_value *values;
    size_t definition_count, table_count, reference_count, value_count;
    /* Indexed by the field id as a uint16_t: the index in `definitions` or `tables` plus one, or 0 for none. */
    uint16_t definition_of[FIELD_IDS], table_of[FIELD_IDS];
};

bool definitions_read(struct dictionary *dictionary, struct input_stream *stream, struct error *error);

/* Checks the acronyms against the definitions, so read those first. */
bool enum_tables_read(struct dictionary *dictionary, struct input_stream *stream, struct error *error);

static inline const struct definition *definition_of(const struct dictionary *dictionary, int id)
{
    size_t entry = dictionary && id == (int16_t)id ? dictionary->definition_of[(uint16_t)id] : 0;
    return entry ? &dictionary->definitions[entry - 1] : NULL;
}
