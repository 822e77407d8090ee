/* The names in Cyclone's configuration, from the table that its own parser is built on. */
#pragma once

#include "base/text.h"
#include "transport/cyclone/internals/parser.h"

enum { MAX_SETTING_PATH = 160 };

/* An element or attribute, with its path as Cyclone spells it: CycloneDDS/Domain/Internal/HeartbeatInterval[@min]. */
struct schema_node {
    const struct cfgelem *definition;
    char path[MAX_SETTING_PATH];
};

/* The parent of <CycloneDDS>. */
struct schema_node schema_root(void);

/* Finds a name as Cyclone does: in any case, under its aliases, and at its deprecated path. If `abbreviated`, an
 * unambiguous prefix will do. */
bool schema_find(const struct schema_node *parent, const char *name, bool is_attribute, bool abbreviated,
                 struct schema_node *found);

/* The preferred name that is spelt most like this one, or "". */
struct label schema_nearest(const struct schema_node *parent, const char *name, bool is_attribute);
