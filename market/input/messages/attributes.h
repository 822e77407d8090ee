/* The attributes of a template file's elements. The errors here lack the file and line, which the caller adds. */
#pragma once

#include "base/io/xml.h"
#include "market/input/dictionary/dictionary.h"
#include "market/input/values/symbols.h"

/* The attribute's text, untrimmed; an error if it is missing. Free it with xmlFree. */
char *attribute_require(const xmlNode *node, const char *name, struct error *error);

/* These leave the value alone if an attribute that is not required is missing. */
bool attribute_number(const xmlNode *node, const char *name, bool required, unsigned max, int *value,
                      struct error *error);
bool attribute_symbol(const xmlNode *node, const char *name, bool required, const struct symbols *symbols, int *code,
                      struct error *error);

bool attribute_field_id(const xmlNode *node, int16_t *id, struct error *error);

/* Reads all attributes of a fieldEntry. The field starts zeroed, and may own text even after a failure. */
bool attributes_to_field(const xmlNode *node, const struct dictionary *dictionary, struct field *field,
                         struct error *error);
