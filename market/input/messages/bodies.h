/* The body of one message in a template file: a field list or a map. */
#pragma once

#include "base/io/xml.h"
#include "market/content.h"
#include "market/input/dictionary/dictionary.h"

/* The limit on one message's data. A field or a map entry counts as ENTRY_BYTES plus its text. */
enum { MAX_DATA_BYTES = 1 << 20, ENTRY_BYTES = 8 };

/* `message` holds the dataBody. The content starts zeroed; free it whatever the outcome. */
bool body_read(struct content *content, xmlNode *message, enum market_domain domain,
               const struct dictionary *dictionary, struct error *error);

/* The first child of that name; an error if there is none. */
xmlNode *body_child(xmlNode *parent, const char *name, struct error *error);

/* Refuses an element where only the `expected` ones may be. */
bool body_refuse_element(const xmlNode *node, const char *expected, struct error *error);
