#include "qos/dds_xml.h"

#include "qos/builtin.h"
#include "qos/catalogue.h"
#include "qos/profile_policy.h"

#include <fnmatch.h>

enum { MAX_INHERITANCE = 32, MAX_VISITS = 4096 };

#define PING_TOPIC "ddsweep_ping"
#define ECHO_TOPIC "ddsweep_echo"

/* The state while the writer's or the reader's side of a profile is read. */
struct walk {
    struct policy_reader reader;
    const struct qos_catalogue *catalogue;
    const char *topic; /* the user's, or PING_TOPIC for ddsweep's own */
    size_t visits;
    size_t composed; /* profiles so far that are made of snippets, as the built-in ones are */
    bool filter_matched;
};

/* Which entity's QoS is wanted from a profile, and for which topic. An element that inherits passes its own
 * topic_filter to its base as the topic, or "" if it has no filter. */
struct query {
    enum qos_entity entity;
    const char *topic;
    int depth;
};

static bool matches(const char *filter, const char *topic)
{
    return fnmatch(filter, topic, 0) == 0 && (!text_is(topic, PING_TOPIC) || fnmatch(filter, ECHO_TOPIC, 0) == 0);
}

/* The first element whose filter matches, or else the first without a filter. For the topic "", one without a filter is
 * preferred. */
static xmlNode *select_entity(xmlNode *profile, enum qos_entity entity, const char *topic)
{
    xmlNode *filtered = NULL, *plain = NULL;
    xml_foreach_child(node, profile) {
        if (qos_entity_of(node) != entity)
            continue;
        struct xml_text filter = xml_attribute(node, "topic_filter");
        if (!filter.text[0] && !plain)
            plain = node;
        if (filter.text[0] && !filtered && matches(filter.text, topic))
            filtered = node;
    }
    if (!topic[0] && plain)
        return plain;
    return filtered ? filtered : plain;
}

static void omit_unselected(struct walk *walk, xmlNode *profile, enum qos_entity entity, const xmlNode *selected)
{
    xml_foreach_child(node, profile) {
        if (qos_entity_of(node) != entity)
            continue;
        struct xml_text filter = xml_attribute(node, "topic_filter"), why;
        walk->filter_matched |= filter.text[0] && matches(filter.text, walk->topic);
        if (node == selected)
            continue;
        if (filter.text[0] && text_is(walk->topic, PING_TOPIC) && !matches(filter.text, walk->topic)) {
            TEXT_FORMAT(why.text, "its topic_filter is '%.100s'; give such a topic to --qos-topic to measure it",
                        filter.text);
            qos_reading_omit(walk->reader.reading, node, why.text);
        } else if (selected && text_is(filter.text, xml_attribute(selected, "topic_filter").text)) {
            qos_reading_omit(walk->reader.reading, node, "only the first for a topic counts");
        }
    }
}

static void omit_other_entities(const struct walk *walk, xmlNode *profile)
{
    const char *why = "ddsweep takes only writer, reader and topic policies";
    xml_foreach_child(node, profile) {
        if (qos_entity_of(node) != ENTITY_OTHER || xml_is(node, "base_name"))
            continue;
        qos_reading_omit_contents(walk->reader.reading, node, why);
        if (xml_attribute(node, "base_name").text[0] && !xmlFirstElementChild(node))
            qos_reading_omit(walk->reader.reading, node, why);
    }
}

static bool apply_profile(struct walk *walk, xmlNode *profile, struct query query, struct error *error);
static bool apply_entity(struct walk *walk, xmlNode *entity, struct query query, struct error *error);

static bool refuse_unknown(const struct qos_catalogue *catalogue, const char *name, struct error *error)
{
    refuse(error, "no profile is named '%s'", name);
    if (qos_builtin_hint(name, error))
        return false;
    if (catalogue->profile_count > 0)
        qos_catalogue_hint(catalogue, error);
    error_hint(error, "if another file defines it, add that with --qos-file");
    return false;
}

/* Applies one base of `derived`. `mention` has the base's name: it is `derived` itself, or an <element> of its
 * <base_name>. */
static bool apply_base(struct walk *walk, const xmlNode *derived, const xmlNode *mention, struct query query,
                       struct error *error)
{
    struct xml_text name = mention == derived ? xml_attribute(derived, "base_name") : xml_content(mention);
    if (!profile_expand(&walk->reader, mention, &name, error))
        return false;
    if (!name.text[0])
        return true;
    if (++query.depth > MAX_INHERITANCE || ++walk->visits > MAX_VISITS)
        return xml_refuse(mention, error, "base_name '%s' inherits in a circle, or over %d deep; remove one base_name",
                          name.text, MAX_INHERITANCE);
    const struct catalogue_entry *base = qos_catalogue_find(walk->catalogue, name.text, derived, error);
    if (base && qos_is_profile(base->node))
        return apply_profile(walk, base->node, query, error);
    if (base)
        return apply_entity(walk, base->node, query, error);
    if (!error_is_set(error) && qos_builtin_exists(name.text)) {
        walk->composed++;
        if (query.entity != ENTITY_TOPIC)
            qos_builtin_apply(name.text, walk->reader.side, walk->reader.reading);
        return true;
    }
    if (!error_is_set(error)) {
        walk->reader.reading->lacks_input = true;
        refuse_unknown(walk->catalogue, name.text, error);
    }
    error_prefix(error, "base_name");
    return xml_blame(mention, error);
}

/* <base_name> lists the profiles to compose, each over those before it. */
static bool apply_composition(struct walk *walk, xmlNode *derived, struct query query, struct error *error)
{
    xml_foreach_child(list, derived) {
        if (!xml_is(list, "base_name"))
            continue;
        if (!xmlFirstElementChild(list) && xml_content(list).text[0])
            return xml_refuse(list, error, "<base_name> needs each name inside an <element>");
        xml_foreach_child(element, list) {
            if (!xml_is(element, "element"))
                return xml_refuse(element, error, "<base_name> holds only <element>, and not <%s>", xml_name(element));
            if (!apply_base(walk, derived, element, query, error))
                return false;
        }
    }
    return true;
}

static bool apply_entity(struct walk *walk, xmlNode *entity, struct query query, struct error *error)
{
    struct xml_text filter = xml_attribute(entity, "topic_filter");
    query.topic = filter.text;
    if (qos_entity_of(entity) == ENTITY_TOPIC)
        query.entity = ENTITY_TOPIC;
    if (!apply_base(walk, entity, entity, query, error) || !apply_composition(walk, entity, query, error))
        return false;
    xml_foreach_child(policy, entity)
        if (!xml_is(policy, "base_name") && !profile_read_policy(&walk->reader, policy, xml_name(policy), error))
            return false;
    return true;
}

/* An entity's base_name attribute stands in for all of its profile's bases. */
static bool apply_inherited(struct walk *walk, xmlNode *profile, xmlNode *entity, struct query query,
                            struct error *error)
{
    struct xml_text filter;
    if (entity) {
        if (xml_attribute(entity, "base_name").text[0])
            return true;
        filter = xml_attribute(entity, "topic_filter");
        query.topic = filter.text;
    }
    size_t composed_before = walk->composed;
    walk->composed += xml_child(profile, "base_name") != NULL;
    if (!apply_base(walk, profile, profile, query, error) || !apply_composition(walk, profile, query, error))
        return false;
    if (entity && xml_child(entity, "base_name") && walk->composed > composed_before)
        notes_add(
            &walk->reader.reading->warnings,
            "%s:%ld: this <base_name> is laid over all that the profile inherits; Connext 7.7 drops the profile's "
            "snippets and built-in base here, so check the QoS in your application",
            (const char *)entity->doc->URL, xml_line(xml_child(entity, "base_name")));
    return true;
}

static bool apply_profile(struct walk *walk, xmlNode *profile, struct query query, struct error *error)
{
    xmlNode *entity = select_entity(profile, query.entity, query.topic), *topic = NULL;
    omit_unselected(walk, profile, query.entity, entity);
    omit_other_entities(walk, profile);
    if (query.entity != ENTITY_TOPIC) {
        topic = select_entity(profile, ENTITY_TOPIC, walk->topic);
        omit_unselected(walk, profile, ENTITY_TOPIC, topic);
    }
    return apply_inherited(walk, profile, entity, query, error) &&
           (!topic || apply_entity(walk, topic, query, error)) && (!entity || apply_entity(walk, entity, query, error));
}

static bool read_entry(const struct qos_catalogue *catalogue, const struct catalogue_entry *profile, const char *topic,
                       struct qos_reading *reading, struct error *error)
{
    bool filter_matched = false;
    TEXT_COPY(reading->name, profile->name.text);
    for (enum qos_side side = QOS_WRITER; side <= QOS_READER; side++) {
        struct walk walk = {{catalogue->documents, reading, side}, catalogue, topic ? topic : PING_TOPIC};
        struct query query = {side == QOS_WRITER ? ENTITY_WRITER : ENTITY_READER, walk.topic};
        if (!apply_profile(&walk, profile->node, query, error))
            return false;
        filter_matched |= walk.filter_matched;
    }
    if (topic && !filter_matched)
        notes_add(&reading->warnings, "no topic_filter of %s matches '%s', so it has the QoS of any other topic",
                  reading->name, topic);
    return true;
}

static bool read_named(const struct qos_catalogue *catalogue, const char *name, const char *topic,
                       struct qos_reading *reading, struct error *error)
{
    const struct catalogue_entry *profile = qos_catalogue_find(catalogue, name, NULL, error);
    if (profile)
        return read_entry(catalogue, profile, topic, reading, error);
    if (!error_is_set(error) && qos_builtin_exists(name)) {
        TEXT_COPY(reading->name, name);
        qos_builtin_apply(name, QOS_WRITER, reading);
        qos_builtin_apply(name, QOS_READER, reading);
        return true;
    }
    if (catalogue->documents->count == 0) {
        refuse(error, "--qos-profile '%s' is not built in, so it needs --qos-file FILE", name);
        if (!qos_builtin_hint(name, error))
            error_hint(error, "built in are ros2::default, BuiltinQosLib::Generic.StrictReliable and their kin");
        return false;
    }
    if (!error_is_set(error))
        refuse_unknown(catalogue, name, error);
    error_prefix(error, "%s", catalogue->documents->paths);
    return false;
}

static bool read_unnamed(const struct qos_catalogue *catalogue, const char *topic, struct qos_reading *reading,
                         struct error *error)
{
    const struct catalogue_entry *profile = qos_catalogue_default(catalogue);
    for (size_t i = 0; catalogue->profile_count == 1 && i < catalogue->count; i++)
        if (qos_is_profile(catalogue->entries[i].node))
            profile = &catalogue->entries[i];
    if (profile)
        return read_entry(catalogue, profile, topic, reading, error);
    refuse(error, "%s: there are several profiles; choose one with --qos-profile NAME", catalogue->documents->paths);
    qos_catalogue_hint(catalogue, error);
    return false;
}

bool dds_xml_read(const struct qos_documents *documents, const char *name, const char *topic,
                  struct qos_reading *reading, struct error *error)
{
    struct qos_catalogue catalogue;
    bool read =
        qos_catalogue_make(&catalogue, documents, error) &&
        (name ? read_named(&catalogue, name, topic, reading, error) : read_unnamed(&catalogue, topic, reading, error));
    qos_catalogue_free(&catalogue);
    return read;
}

bool dds_xml_read_default(const struct qos_documents *documents, const char *topic, struct qos_reading *reading,
                          struct error *error)
{
    struct qos_catalogue catalogue;
    const struct catalogue_entry *profile =
        qos_catalogue_make(&catalogue, documents, error) ? qos_catalogue_default(&catalogue) : NULL;
    bool read = profile && read_entry(&catalogue, profile, topic, reading, error);
    qos_catalogue_free(&catalogue);
    return read;
}

bool dds_xml_list(const struct qos_documents *documents, struct notes *names, struct error *error)
{
    struct qos_catalogue catalogue;
    bool listed = qos_catalogue_make(&catalogue, documents, error);
    for (size_t i = 0; listed && i < catalogue.count; i++)
        if (qos_is_profile(catalogue.entries[i].node))
            notes_add(names, "%s", catalogue.entries[i].name.text);
    qos_catalogue_free(&catalogue);
    return listed;
}
