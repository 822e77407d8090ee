/* What the market-data files were understood to hold, as JSON, and single values as text. */
#pragma once

#include "base/text.h"
#include "market/input/items.h"
#include "market/input/messages/templates.h"

#include <jansson.h>

/* A short readable value, such as 12.50, 2024-12-31, "text" or blank. Long text is cut. */
struct label field_label(const struct field *field);

/* The dictionary may be NULL. */
json_t *templates_to_json(const struct templates *templates, const struct dictionary *dictionary);
json_t *items_to_json(const struct item_list *list);
json_t *definitions_to_json(const struct dictionary *dictionary);
json_t *enum_tables_to_json(const struct dictionary *dictionary);
