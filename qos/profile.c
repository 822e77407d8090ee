#include "qos/profile.h"

#include "qos/profile_policy.h"

#include <fnmatch.h>

enum { MAX_PROFILES = 1024, MAX_INHERITANCE = 32, MAX_VISITS = 4096 };

struct catalogue {
    const char *path;
    xmlNode *profiles[MAX_PROFILES];
    size_t count, visits;
    struct notes *warnings;
};

/* The writer's or the reader's half of a profile. */
struct side {
    const char *element;
    ddsweep_Policies *policies;
};

static struct xml_text library_of(const xmlNode *profile)
{
    bool in_library = profile->parent && profile->parent->type == XML_ELEMENT_NODE;
    return in_library ? xml_attribute(profile->parent, "name") : (struct xml_text){""};
}

static struct xml_text full_name(const xmlNode *profile)
{
    struct xml_text name = library_of(profile);
    TEXT_APPEND(name.text, "%s%s", name.text[0] ? "::" : "", xml_attribute(profile, "name").text);
    return name;
}

static bool collect(struct catalogue *catalogue, xmlNode *node, struct error *error)
{
    if (xml_is(node, "qos_profile")) {
        if (catalogue->count == MAX_PROFILES)
            return xml_refuse(node, error, "more than %d profiles; split the file", MAX_PROFILES);
        catalogue->profiles[catalogue->count++] = node;
        return true;
    }
    xml_foreach_child(child, node)
        if (!collect(catalogue, child, error))
            return false;
    return true;
}

static void hint_names(const struct catalogue *catalogue, struct error *error)
{
    char names[600] = "";
    for (size_t i = 0; i < catalogue->count; i++)
        TEXT_APPEND(names, "%s%s", i ? ", " : "", full_name(catalogue->profiles[i]).text);
    error_hint(error, "the file has: %s", names);
}

static size_t count_named(const struct catalogue *catalogue, const char *name, bool full, xmlNode **found)
{
    size_t matches = 0;
    for (size_t i = 0; i < catalogue->count; i++) {
        xmlNode *profile = catalogue->profiles[i];
        if (text_is(name, (full ? full_name(profile) : xml_attribute(profile, "name")).text)) {
            *found = profile;
            matches++;
        }
    }
    return matches;
}

/* A bare name is looked for in `library` first, and then anywhere. */
static xmlNode *find(const struct catalogue *catalogue, const char *name, const char *library, struct error *error)
{
    char scoped[2 * sizeof(struct xml_text)];
    TEXT_FORMAT(scoped, "%s::%s", library, name);
    xmlNode *found = NULL;
    size_t matches = count_named(catalogue, scoped, true, &found);
    if (matches == 0)
        matches = count_named(catalogue, name + (strncmp(name, "::", 2) == 0 ? 2 : 0), true, &found);
    if (matches == 0)
        matches = count_named(catalogue, name, false, &found);
    if (matches == 1)
        return found;
    if (matches)
        refuse(error, "%zu profiles are named '%s'; say which, as Library::Profile", matches, name);
    else
        refuse(error, "no profile is named '%s'", name);
    hint_names(catalogue, error);
    return NULL;
}

static xmlNode *find_default(const struct catalogue *catalogue, struct error *error)
{
    for (size_t i = catalogue->count; i-- > 0;)
        if (catalogue->count == 1 || text_is(xml_attribute(catalogue->profiles[i], "is_default_qos").text, "true"))
            return catalogue->profiles[i];
    refuse(error, "there are several profiles; choose one with --qos-profile NAME");
    hint_names(catalogue, error);
    return NULL;
}

static bool apply_profile(struct catalogue *catalogue, xmlNode *profile, const struct side *side, int depth,
                          struct error *error);

/* `heir` is the profile itself or one of its entity elements. */
static bool apply_base(struct catalogue *catalogue, xmlNode *profile, xmlNode *heir, const struct side *side, int depth,
                       struct error *error)
{
    struct xml_text name = xml_attribute(heir, "base_name");
    if (!name.text[0])
        return true;
    if (depth == MAX_INHERITANCE || ++catalogue->visits > MAX_VISITS)
        return xml_refuse(heir, error, "base_name '%s' inherits in a circle, or over %d deep; remove one base_name",
                          name.text, MAX_INHERITANCE);
    xmlNode *base = find(catalogue, name.text, library_of(profile).text, error);
    if (!base) {
        error_prefix(error, "base_name");
        return xml_blame(heir, error);
    }
    return apply_profile(catalogue, base, side, depth + 1, error);
}

static bool apply_entities(struct catalogue *catalogue, xmlNode *profile, const char *element, const struct side *side,
                           int depth, struct error *error)
{
    xml_foreach_child(entity, profile) {
        if (!xml_is(entity, element))
            continue;
        struct xml_text filter = xml_attribute(entity, "topic_filter");
        if (filter.text[0] && (fnmatch(filter.text, "ddsweep_ping", 0) || fnmatch(filter.text, "ddsweep_echo", 0))) {
            profile_warn(entity, "its topic_filter does not match both ddsweep_ping and ddsweep_echo",
                         catalogue->warnings);
            continue;
        }
        bool for_reader = text_is(side->element, "datareader_qos");
        if (!apply_base(catalogue, profile, entity, side, depth, error) ||
            !profile_read_policies(entity, for_reader, side->policies, catalogue->warnings, error))
            return false;
    }
    return true;
}

static void warn_of_other_entities(const struct catalogue *catalogue, xmlNode *profile)
{
    const char *reason = "only writer, reader and topic policies can be";
    xml_foreach_child(entity, profile) {
        if (xml_is(entity, "datawriter_qos") || xml_is(entity, "datareader_qos") || xml_is(entity, "topic_qos"))
            continue;
        if (!xmlFirstElementChild(entity) && xml_content(entity).text[0])
            profile_warn(entity, reason, catalogue->warnings);
        xml_foreach_child(policy, entity)
            profile_warn(policy, reason, catalogue->warnings);
    }
}

static bool apply_profile(struct catalogue *catalogue, xmlNode *profile, const struct side *side, int depth,
                          struct error *error)
{
    warn_of_other_entities(catalogue, profile);
    return apply_base(catalogue, profile, profile, side, depth, error) &&
           apply_entities(catalogue, profile, "topic_qos", side, depth, error) &&
           apply_entities(catalogue, profile, side->element, side, depth, error);
}

static bool collect_all(struct catalogue *catalogue, xmlDoc *document, struct error *error)
{
    return document && collect(catalogue, xmlDocGetRootElement(document), error) &&
           (catalogue->count > 0 ||
            refuse(error, "%s holds no <qos_profile>\n  expected DDS-XML: <dds><qos_library><qos_profile name=...>",
                   catalogue->path));
}

static bool load(struct catalogue *catalogue, const char *name, ddsweep_Qos *qos, struct error *error)
{
    xmlNode *profile = name ? find(catalogue, name, "", error) : find_default(catalogue, error);
    if (!profile) {
        error_prefix(error, "%s", catalogue->path);
        return false;
    }
    return apply_profile(catalogue, profile, &(struct side){"datawriter_qos", &qos->writer}, 0, error) &&
           apply_profile(catalogue, profile, &(struct side){"datareader_qos", &qos->reader}, 0, error);
}

bool qos_profile_load(const char *path, const char *name, ddsweep_Qos *qos, struct notes *warnings, struct error *error)
{
    xmlDoc *document = xml_read(path, error);
    struct catalogue catalogue = {.path = path, .warnings = warnings};
    bool loaded = collect_all(&catalogue, document, error) && load(&catalogue, name, qos, error);
    xmlFreeDoc(document);
    return loaded;
}

bool qos_profile_list(const char *path, struct notes *names, struct error *error)
{
    xmlDoc *document = xml_read(path, error);
    struct catalogue catalogue = {.path = path};
    bool listed = collect_all(&catalogue, document, error);
    for (size_t i = 0; listed && i < catalogue.count; i++)
        notes_add(names, "%s", full_name(catalogue.profiles[i]).text);
    xmlFreeDoc(document);
    return listed;
}
