/* Parses a field's value from text, and frees the memory that values own. */
#pragma once

#include "base/error.h"
#include "market/content.h"

/* Fills in the value of a field that has only its id and type. QOS and STATE can only be blank here. */
bool value_parse(struct field *field, const char *text, struct error *error);

/* The same for a REAL, and for a DATE, TIME or DATETIME. The text must not be blank. */
bool real_parse(struct field *field, const char *text, struct error *error);
bool datetime_parse(struct field *field, const char *text, struct error *error);

/* Makes a copy that a field or an order then owns. The error calls the text `what`. */
bool value_copy_text(struct text *copy, const char *what, const char *text, size_t limit, struct error *error);

/* The text of a string or of a STATE; empty for the other types. */
struct text value_text(const struct field *field);

/* Both leave it empty. */
void field_list_free(struct field_list *list);
void content_free(struct content *content);
