/* The names in DDS-XML files: the profiles, and the entity elements that a base_name can refer to. */
#pragma once

#include "qos/documents.h"

struct catalogue_entry {
    xmlNode *node;
    struct xml_text name; /* "Library::Profile", "Library::Entity" or "Library::Profile::Entity" */
    size_t own_name_at;   /* the offset of the name's last part */
};

struct qos_catalogue {
    const struct qos_documents *documents;
    struct catalogue_entry *entries;
    size_t count, capacity, profile_count;
};

/* Free the catalogue whatever the outcome. */
bool qos_catalogue_make(struct qos_catalogue *catalogue, const struct qos_documents *documents, struct error *error);
void qos_catalogue_free(struct qos_catalogue *catalogue);

/* Resolves `name` in the scope of `derived`, the element that inherits from it; NULL stands for the command line.
 * Returns NULL without an error if nothing has that name. */
const struct catalogue_entry *qos_catalogue_find(const struct qos_catalogue *catalogue, const char *name,
                                                 const xmlNode *derived, struct error *error);

/* The last profile that is marked as the default, or NULL. */
const struct catalogue_entry *qos_catalogue_default(const struct qos_catalogue *catalogue);

/* Adds the names of the profiles to an error. */
void qos_catalogue_hint(const struct qos_catalogue *catalogue, struct error *error);

static inline bool qos_is_profile(const xmlNode *node)
{
    return xml_is(node, "qos_profile");
}

enum qos_entity { ENTITY_WRITER, ENTITY_READER, ENTITY_TOPIC, ENTITY_OTHER };

enum qos_entity qos_entity_of(const xmlNode *node);
