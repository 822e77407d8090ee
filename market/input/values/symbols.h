/* The symbolic names of the message grammar, with the numbers that the vendor's API gives them. */
#pragma once

#include "base/error.h"
#include "market/content.h"

struct symbol {
    const char *name;
    int code;
};

struct symbols {
    const char *prefix;
    const struct symbol *list; /* ends with a NULL name */
    int max_unnamed;           /* numbers up to this one need no name */
};

extern const struct symbols data_types, set_types, map_actions;
extern const struct symbols qos_timeliness, qos_rates, stream_states, data_states, state_codes;

/* Takes the prefixed name or the decimal code. The error calls the text `what`. */
bool symbol_parse(const struct symbols *symbols, const char *what, const char *text, int *code, struct error *error);

/* Without the prefix; NULL if the code has no name. */
const char *symbol_name(const struct symbols *symbols, int code);

/* 0 for a code that is not in data_types. */
enum field_type field_type_of_code(int code);
const char *field_type_name(enum field_type type);

static inline bool field_type_is_text(enum field_type type)
{
    return type >= FIELD_BUFFER;
}
