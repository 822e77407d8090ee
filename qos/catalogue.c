#include "qos/catalogue.h"

#include "base/memory.h"
#include "qos/profile_policy.h"

enum { MAX_PROFILES = 1024, MAX_NAMED_ENTITIES = 4096 };

enum qos_entity qos_entity_of(const xmlNode *node)
{
    if (xml_is(node, "datawriter_qos") || xml_is(node, "writer_qos"))
        return ENTITY_WRITER;
    if (xml_is(node, "datareader_qos") || xml_is(node, "reader_qos"))
        return ENTITY_READER;
    return xml_is(node, "topic_qos") ? ENTITY_TOPIC : ENTITY_OTHER;
}

static bool is_element(const xmlNode *node)
{
    return node && node->type == XML_ELEMENT_NODE;
}

/* The names of the library and profile around the node, each followed by "::". */
static struct xml_text scope_of(const xmlNode *node)
{
    struct xml_text scope = {""};
    if (!is_element(node->parent))
        return scope;
    if (qos_is_profile(node->parent))
        scope = scope_of(node->parent);
    struct xml_text holder = xml_attribute(node->parent, "name");
    if (holder.text[0])
        TEXT_APPEND(scope.text, "%s::", holder.text);
    return scope;
}

static bool add(struct qos_catalogue *catalogue, xmlNode *node, struct error *error)
{
    catalogue->profile_count += qos_is_profile(node);
    if (catalogue->profile_count > MAX_PROFILES)
        return xml_refuse(node, error, "more than %d profiles; give only the files that the profile needs",
                          MAX_PROFILES);
    struct catalogue_entry entry = {node, scope_of(node)};
    entry.own_name_at = strlen(entry.name.text);
    TEXT_APPEND(entry.name.text, "%s", xml_attribute(node, "name").text);
    catalogue->entries = grow(catalogue->entries, &catalogue->capacity, catalogue->count + 1, sizeof entry);
    catalogue->entries[catalogue->count++] = entry;
    return catalogue->count - catalogue->profile_count <= MAX_NAMED_ENTITIES ||
           xml_refuse(node, error, "more than %d writer, reader and topic QoS have a name; split the file",
                      MAX_NAMED_ENTITIES);
}

static bool collect(struct qos_catalogue *catalogue, xmlNode *node, struct error *error)
{
    if (qos_entity_of(node) != ENTITY_OTHER) {
        bool has_scope =
            is_element(node->parent) && (qos_is_profile(node->parent) || xml_is(node->parent, "qos_library"));
        return !has_scope || !xml_attribute(node, "name").text[0] || add(catalogue, node, error);
    }
    if (qos_is_profile(node) && !add(catalogue, node, error))
        return false;
    xml_foreach_child(child, node)
        if (!collect(catalogue, child, error))
            return false;
    return true;
}

bool qos_catalogue_make(struct qos_catalogue *catalogue, const struct qos_documents *documents, struct error *error)
{
    *catalogue = (struct qos_catalogue){documents};
    for (size_t i = 0; i < documents->count; i++)
        if (!collect(catalogue, qos_documents_root(documents, i), error))
            return false;
    return documents->count == 0 || catalogue->profile_count > 0 ||
           refuse(error, "%s holds no <qos_profile>\n  expected DDS-XML: <dds><qos_library><qos_profile name=...>",
                  documents->paths);
}

void qos_catalogue_free(struct qos_catalogue *catalogue)
{
    free(catalogue->entries);
}

static const struct catalogue_entry *refuse_ambiguous(const struct catalogue_entry *first,
                                                      const struct catalogue_entry *second, struct error *error)
{
    if (text_is(first->name.text, second->name.text))
        refuse(error, "'%s' is defined twice, at %s:%ld and %s:%ld\n  rename or remove one", first->name.text,
               (const char *)first->node->doc->URL, xml_line(first->node), (const char *)second->node->doc->URL,
               xml_line(second->node));
    else
        refuse(error, "several profiles are named '%s'\n  say which, such as %s or %s",
               first->name.text + first->own_name_at, first->name.text, second->name.text);
    return NULL;
}

/* Finds an entry by its full name within a scope. With a NULL scope, finds a profile by its own name in any library. */
static const struct catalogue_entry *find_in(const struct qos_catalogue *catalogue, const char *scope, const char *name,
                                             const xmlNode *derived, struct error *error)
{
    struct xml_text wanted;
    TEXT_FORMAT(wanted.text, "%s%s", scope ? scope : "", name);
    const struct catalogue_entry *found = NULL;
    for (size_t i = 0; i < catalogue->count; i++) {
        const struct catalogue_entry *entry = &catalogue->entries[i];
        if (!text_is(wanted.text, entry->name.text + (scope ? 0 : entry->own_name_at)) ||
            (!qos_is_profile(entry->node) && !(scope && derived)))
            continue;
        if (found)
            return refuse_ambiguous(found, entry, error);
        found = entry;
    }
    return found;
}

const struct catalogue_entry *qos_catalogue_find(const struct qos_catalogue *catalogue, const char *name,
                                                 const xmlNode *derived, struct error *error)
{
    if (strncmp(name, "::", 2) == 0)
        return find_in(catalogue, "", name + 2, derived, error);
    struct xml_text profile = {""}, library = {""};
    if (derived) {
        profile = scope_of(derived);
        library = is_element(derived->parent) && qos_is_profile(derived->parent) ? scope_of(derived->parent) : profile;
    }
    const char *const scopes[] = {library.text, "", profile.text, NULL};
    const struct catalogue_entry *found = NULL;
    for (size_t i = 0; i < COUNT_OF(scopes) && !found && !error_is_set(error); i++)
        found = find_in(catalogue, scopes[i], name, derived, error);
    return found;
}

const struct catalogue_entry *qos_catalogue_default(const struct qos_catalogue *catalogue)
{
    for (size_t i = catalogue->count; i-- > 0;) {
        const struct catalogue_entry *entry = &catalogue->entries[i];
        if (qos_is_profile(entry->node) && profile_is_marked(entry->node, "is_default_qos"))
            return entry;
    }
    return NULL;
}

void qos_catalogue_hint(const struct qos_catalogue *catalogue, struct error *error)
{
    char names[640] = "";
    for (size_t i = 0; i < catalogue->count; i++) {
        const struct catalogue_entry *entry = &catalogue->entries[i];
        if (!qos_is_profile(entry->node))
            continue;
        if (strlen(names) + strlen(entry->name.text) > 500) {
            TEXT_APPEND(names, ", and more, which `ddsweep inspect` lists");
            break;
        }
        TEXT_APPEND(names, "%s%s", names[0] ? ", " : "", entry->name.text);
    }
    error_hint(error, "the %s: %s", catalogue->documents->count == 1 ? "file has" : "files have", names);
}
