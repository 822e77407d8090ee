/* A user's field dictionary and enumeration tables, which name and check the fields of the templates. */
#pragma once

#include "base/error.h"

struct dictionary;

/* Either path may be NULL. */
struct dictionary *dictionary_load(const char *fields_path, const char *enum_types_path, struct error *error);

/* Both take NULL for no dictionary. A field that it lacks has no name. */
void dictionary_free(struct dictionary *dictionary);
const char *dictionary_field_name(const struct dictionary *dictionary, int id);
