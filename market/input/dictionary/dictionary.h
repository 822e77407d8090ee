/* A user's field dictionary and enumeration tables, which name and check the fields of the templates. */
#pragma once

#include "base/error.h"
#include "base/io/input.h"
#include "base/notes.h"

struct dictionary;

/* Either path may be NULL. */
struct dictionary *dictionary_load(const char *fields_path, const char *enum_types_path, struct error *error);

/* The same from open streams, of which either may be NULL. */
struct dictionary *dictionary_read(struct input_stream *fields, struct input_stream *enum_types, struct error *error);

/* These take NULL for no dictionary. A field that it lacks has no name. */
void dictionary_warn(const struct dictionary *dictionary, struct notes *warnings);
void dictionary_free(struct dictionary *dictionary);
const char *dictionary_field_name(const struct dictionary *dictionary, int id);

/* The display text of an ENUM field's value, or NULL. */
const char *dictionary_display(const struct dictionary *dictionary, int id, unsigned value);

/* Refuses a field that the dictionary lacks or gives another enum field_type. Without field definitions, all pass. */
bool dictionary_check(const struct dictionary *dictionary, int id, int type, struct error *error);
