#include "qos/fastdds.h"

#include "qos/builtin.h"
#include "qos/profile_policy.h"
#include "qos/reasons.h"

enum { MAX_PROFILES = 1024 };

static const char *const side_names[] = {[QOS_WRITER] = "writer", [QOS_READER] = "reader"};

/* Every element in a <profiles> of any file. */
struct profiles {
    const struct qos_documents *documents;
    xmlNode *nodes[MAX_PROFILES];
    size_t count;
};

static bool collect_block(struct profiles *profiles, xmlNode *block, struct error *error)
{
    if (!xml_is(block, "profiles"))
        return true;
    xml_foreach_child(node, block) {
        if (profiles->count == MAX_PROFILES)
            return xml_refuse(node, error, "more than %d profiles; split the file", MAX_PROFILES);
        profiles->nodes[profiles->count++] = node;
    }
    return true;
}

static bool collect(struct profiles *profiles, const struct qos_documents *documents, struct error *error)
{
    profiles->documents = documents;
    profiles->count = 0;
    for (size_t i = 0; i < documents->count; i++) {
        xmlNode *root = qos_documents_root(documents, i);
        if (!collect_block(profiles, root, error))
            return false;
        xml_foreach_child(block, root)
            if (!collect_block(profiles, block, error))
                return false;
    }
    return true;
}

static bool is_of_side(const xmlNode *node, enum qos_side side)
{
    if (side == QOS_WRITER)
        return xml_is(node, "data_writer") || xml_is(node, "publisher");
    return xml_is(node, "data_reader") || xml_is(node, "subscriber");
}

static bool is_endpoint(const xmlNode *node)
{
    return is_of_side(node, QOS_WRITER) || is_of_side(node, QOS_READER);
}

static struct xml_text name_of(const xmlNode *node)
{
    return xml_attribute(node, "profile_name");
}

/* Fast DDS keeps the first profile of a name. */
static xmlNode *find_named(const struct profiles *profiles, enum qos_side side, const char *name)
{
    for (size_t i = 0; i < profiles->count; i++)
        if (is_of_side(profiles->nodes[i], side) && text_is(name_of(profiles->nodes[i]).text, name))
            return profiles->nodes[i];
    return NULL;
}

static xmlNode *find_default(const struct profiles *profiles, enum qos_side side)
{
    for (size_t i = profiles->count; i-- > 0;)
        if (is_of_side(profiles->nodes[i], side) && profile_is_marked(profiles->nodes[i], "is_default_profile"))
            return profiles->nodes[i];
    return NULL;
}

static void hint_names(const struct profiles *profiles, struct error *error)
{
    for (enum qos_side side = QOS_WRITER; side <= QOS_READER; side++) {
        char names[320] = "";
        for (size_t i = 0; i < profiles->count; i++)
            if (is_of_side(profiles->nodes[i], side))
                TEXT_APPEND(names, "%s%s", names[0] ? ", " : "", name_of(profiles->nodes[i]).text);
        error_hint(error, "for the %s: %s", side_names[side], names[0] ? names : "none");
    }
}

static bool choose_unnamed(const struct profiles *profiles, enum qos_side side, xmlNode **chosen, struct error *error)
{
    *chosen = find_default(profiles, side);
    if (*chosen)
        return true;
    for (size_t i = 0; i < profiles->count; i++) {
        if (!is_of_side(profiles->nodes[i], side))
            continue;
        if (*chosen)
            return refuse(error, "there are several %s profiles; choose with --qos-profile NAME, or WRITER,READER",
                          side_names[side]);
        *chosen = profiles->nodes[i];
    }
    return true;
}

static bool choose_named(const struct profiles *profiles, const char *name, xmlNode *chosen[2], struct error *error)
{
    for (enum qos_side side = QOS_WRITER; side <= QOS_READER; side++)
        chosen[side] = find_named(profiles, side, name);
    if (chosen[QOS_WRITER] || chosen[QOS_READER]) {
        for (enum qos_side side = QOS_WRITER; side <= QOS_READER; side++)
            if (!chosen[side])
                chosen[side] = find_default(profiles, side);
        return true;
    }
    const char *comma = strchr(name, ',');
    if (!comma)
        return refuse(error, "no writer or reader profile is named '%s'", name);
    struct xml_text names[2];
    TEXT_FORMAT(names[QOS_WRITER].text, "%.*s", (int)(comma - name), name);
    TEXT_COPY(names[QOS_READER].text, comma + 1);
    for (enum qos_side side = QOS_WRITER; side <= QOS_READER; side++) {
        const char *own_name = text_trim(names[side].text);
        chosen[side] = find_named(profiles, side, own_name);
        if (!chosen[side])
            return refuse(error, "no %s profile is named '%s'", side_names[side], own_name);
    }
    return true;
}

static const char *standard_name(const xmlNode *policy)
{
    static const char *const names[][2] = {{"historyQos", "history"},
                                           {"resourceLimitsQos", "resource_limits"},
                                           {"latencyBudget", "latency_budget"},
                                           {"ownershipStrength", "ownership_strength"}};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (xml_is(policy, names[i][0]))
            return names[i][1];
    return xml_name(policy);
}

static bool read_policy(const struct policy_reader *reader, xmlNode *policy, struct error *error)
{
    bool in_topic = xml_is(policy->parent, "topic");
    if (xml_is(policy, "destinationOrder") || xml_is(policy, "destination_order"))
        qos_reading_omit(reader->reading, policy, "Fast DDS ignores it too");
    else if (in_topic && (xml_is(policy, "name") || xml_is(policy, "dataType") || xml_is(policy, "kind")))
        qos_reading_omit(reader->reading, policy, "ddsweep has topics and types of its own");
    else if (xml_is(policy, "history") || xml_is(policy, "resource_limits"))
        return xml_refuse(policy, error, "Fast DDS has no <%s>\n  write <historyQos> or <resourceLimitsQos> in <topic>",
                          xml_name(policy));
    else if (xml_is(policy, "transport_priority") && reader->side == QOS_WRITER && !xmlFirstElementChild(policy))
        return profile_read_field(reader, policy, "transport_priority", "value", error);
    else
        return profile_read_policy(reader, policy, standard_name(policy), error);
    return true;
}

static bool read_endpoint(const struct policy_reader *reader, xmlNode *profile, struct error *error)
{
    xml_foreach_child(part, profile) {
        if (!xml_is(part, "qos") && !xml_is(part, "topic")) {
            qos_reading_omit(reader->reading, part, qos_reason_for_policy(xml_name(part), DIALECT_FAST_DDS).text);
            continue;
        }
        xml_foreach_child(policy, part)
            if (!read_policy(reader, policy, error))
                return false;
    }
    return true;
}

static void omit_other_profiles(const struct profiles *profiles, struct qos_reading *reading)
{
    for (size_t i = 0; i < profiles->count; i++)
        if (!is_endpoint(profiles->nodes[i]))
            qos_reading_omit(reading, profiles->nodes[i], "ddsweep takes only writer and reader profiles");
}

static bool read_pair(const struct profiles *profiles, xmlNode *const chosen[2], struct qos_reading *reading,
                      struct error *error)
{
    /* Fast DDS's writers default to transient-local, where the standard says volatile. */
    reading->qos.writer.durability = QOS_TRANSIENT_LOCAL;
    omit_other_profiles(profiles, reading);
    for (enum qos_side side = QOS_WRITER; side <= QOS_READER; side++)
        if (chosen[side] &&
            !read_endpoint(&(struct policy_reader){profiles->documents, reading, side}, chosen[side], error))
            return false;
    return true;
}

static void describe_choice(const struct profiles *profiles, xmlNode *const chosen[2], struct qos_reading *reading)
{
    for (enum qos_side side = QOS_WRITER; side <= QOS_READER; side++) {
        if (chosen[side] && !text_is(reading->name, name_of(chosen[side]).text))
            TEXT_APPEND(reading->name, "%s%s", reading->name[0] ? "," : "", name_of(chosen[side]).text);
        if (chosen[side])
            continue;
        bool has_others = false;
        for (size_t i = 0; i < profiles->count; i++)
            has_others |= is_of_side(profiles->nodes[i], side);
        notes_add(&reading->warnings, "%s: the %s has no profile, and so has Fast DDS's defaults%s",
                  profiles->documents->paths, side_names[side],
                  has_others ? "; name one for each side with --qos-profile WRITER,READER" : "");
    }
}

bool fastdds_read(const struct qos_documents *documents, const char *name, struct qos_reading *reading,
                  struct error *error)
{
    struct profiles profiles;
    xmlNode *chosen[2] = {NULL, NULL};
    if (!collect(&profiles, documents, error))
        return false;
    if (name)
        choose_named(&profiles, name, chosen, error);
    else if (choose_unnamed(&profiles, QOS_WRITER, &chosen[QOS_WRITER], error))
        choose_unnamed(&profiles, QOS_READER, &chosen[QOS_READER], error);
    if (error_is_set(error)) {
        error_prefix(error, "%s", documents->paths);
        if (!name || qos_builtin_exists(name) || !qos_builtin_hint(name, error))
            hint_names(&profiles, error);
        return false;
    }
    describe_choice(&profiles, chosen, reading);
    return read_pair(&profiles, chosen, reading, error);
}

bool fastdds_read_defaults(const struct qos_documents *documents, struct qos_reading *reading, struct error *error)
{
    struct profiles profiles;
    if (!collect(&profiles, documents, error))
        return false;
    xmlNode *const chosen[2] = {find_default(&profiles, QOS_WRITER), find_default(&profiles, QOS_READER)};
    for (size_t i = 0; i < profiles.count; i++) {
        xmlNode *node = profiles.nodes[i];
        if (is_endpoint(node) && node != chosen[QOS_WRITER] && node != chosen[QOS_READER])
            qos_reading_omit(reading, node, "a ROS 2 profile goes over the default profiles only");
    }
    return read_pair(&profiles, chosen, reading, error);
}

bool fastdds_read_stated(const struct qos_documents *documents, struct qos *stated, struct error *error)
{
    struct profiles profiles;
    struct qos_reading reading = {.qos = qos_unset()};
    bool read = collect(&profiles, documents, error);
    for (enum qos_side side = QOS_WRITER; read && side <= QOS_READER; side++) {
        xmlNode *profile = find_default(&profiles, side);
        read = !profile || read_endpoint(&(struct policy_reader){documents, &reading, side}, profile, error);
    }
    *stated = reading.qos;
    qos_reading_free(&reading);
    return read;
}

bool fastdds_list(const struct qos_documents *documents, struct notes *names, struct error *error)
{
    struct profiles profiles;
    if (!collect(&profiles, documents, error))
        return false;
    for (size_t i = 0; i < profiles.count; i++)
        if (is_endpoint(profiles.nodes[i]))
            notes_add(names, "%s", name_of(profiles.nodes[i]).text);
    return true;
}
