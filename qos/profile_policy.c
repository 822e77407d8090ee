#include "qos/profile_policy.h"

#include "base/clock.h"
#include "base/number.h"

#include <ctype.h>
#include <strings.h>

void profile_warn(const xmlNode *node, const char *reason, struct notes *warnings)
{
    enum { MOST_NAMED = 200 };
    const char *path = (const char *)node->doc->URL;
    if (warnings->count < MOST_NAMED)
        notes_add(warnings, "%s:%ld: <%s> in <%s> is not applied: %s", path, xmlGetLineNo(node), xml_name(node),
                  xml_name(node->parent), reason);
    else if (warnings->count == MOST_NAMED)
        notes_add(warnings, "%s: more elements are not applied, beyond those named", path);
}

/* "keep-last" of <history> is KEEP_LAST, or KEEP_LAST_HISTORY_QOS in full. */
static struct label spell(const char *kind, const char *element)
{
    struct label name;
    TEXT_COPY(name.text, kind);
    if (element)
        TEXT_APPEND(name.text, "_%s_qos", text_is(element, "destination_order") ? "destinationorder" : element);
    for (char *c = name.text; *c; c++)
        *c = (char)(*c == '-' ? '_' : toupper((unsigned char)*c));
    return name;
}

static const char *without_prefix(const char *constant)
{
    return constant + (strncasecmp(constant, "DDS_", 4) == 0 ? 4 : 0);
}

static bool read_kind(xmlNode *node, const struct policy *policy, int64_t *value, struct error *error)
{
    struct xml_text content = xml_content(node);
    const char *text = without_prefix(content.text);
    char expected[256] = "";
    for (*value = 0; policy->kinds[*value]; ++*value) {
        struct label full = spell(policy->kinds[*value], policy->element);
        if (strcasecmp(text, full.text) == 0 || strcasecmp(text, spell(policy->kinds[*value], NULL).text) == 0)
            return true;
        TEXT_APPEND(expected, "%s%s", *value ? ", " : "", full.text);
    }
    return xml_refuse(node, error, "'%s' is no kind of %s\n  use one of: %s", content.text, policy->element, expected);
}

static bool read_number(xmlNode *node, uint64_t min, int64_t *value, struct error *error)
{
    uint64_t number;
    if (!number_parse_within(xml_content(node).text, UNIT_PLAIN, min, INT32_MAX, &number, error)) {
        error_prefix(error, "<%s>", xml_name(node));
        return xml_blame(node, error);
    }
    *value = (int64_t)number;
    return true;
}

static bool is_constant(xmlNode *node, const char *start)
{
    struct xml_text content = xml_content(node);
    return strncasecmp(without_prefix(content.text), start, strlen(start)) == 0;
}

static bool read_duration(xmlNode *node, int64_t *value, struct error *error)
{
    bool infinite = is_constant(node, "DURATION_INFINIT");
    if (!infinite && !xmlFirstElementChild(node))
        return xml_refuse(node, error, "<%s> needs <sec> and <nanosec> inside it", xml_name(node));
    int64_t seconds = 0, nanoseconds = 0;
    xml_foreach_child(part, node) {
        if (!xml_is(part, "sec") && !xml_is(part, "nanosec"))
            return xml_refuse(part, error, "<%s> is no part of a duration; use <sec> and <nanosec>", xml_name(part));
        if (is_constant(part, "DURATION_INFINIT"))
            infinite = true;
        else if (!is_constant(part, "DURATION_ZERO") &&
                 !read_number(part, 0, xml_is(part, "sec") ? &seconds : &nanoseconds, error))
            return false;
    }
    *value = infinite || seconds == INT32_MAX ? QOS_INFINITE : seconds * (int64_t)SECOND + nanoseconds;
    return true;
}

static bool read_value(xmlNode *node, const struct policy *policy, int64_t *value, struct error *error)
{
    if (policy->type == POLICY_KIND)
        return read_kind(node, policy, value, error);
    if (policy->type == POLICY_DURATION)
        return read_duration(node, value, error);
    *value = QOS_INFINITE;
    if (policy->type == POLICY_LENGTH &&
        (is_constant(node, "LENGTH_UNLIMITED") || text_is(xml_content(node).text, "-1")))
        return true;
    return read_number(node, policy->type == POLICY_LENGTH, value, error);
}

/* With no field, any policy of that element. */
static const struct policy *find_policy(const xmlNode *element, const xmlNode *field)
{
    for (const struct policy *policy = qos_policies; policy->element; policy++)
        if (xml_is(element, policy->element) && (!field || xml_is(field, policy->field)))
            return policy;
    return NULL;
}

static bool read_fields(xmlNode *element, ddsweep_Policies *policies, struct notes *warnings, struct error *error)
{
    if (!xmlFirstElementChild(element) && xml_content(element).text[0])
        return xml_refuse(element, error, "<%s> needs its value inside <%s>", xml_name(element),
                          find_policy(element, NULL)->field);
    xml_foreach_child(field, element) {
        const struct policy *policy = find_policy(element, field);
        int64_t value = 0;
        if (!policy) {
            profile_warn(field,
                         xml_is(field, "max_blocking_time") ? "ddsweep never blocks in a write; it counts and retries"
                                                            : "ddsweep has no such setting",
                         warnings);
            continue;
        }
        if (!read_value(field, policy, &value, error))
            return false;
        policy_set(policy, policies, value);
        if (text_is(policy->element, "durability") && value > QOS_TRANSIENT_LOCAL)
            profile_warn(field, "the kind is announced, but Cyclone DDS has no service that keeps the data", warnings);
    }
    return true;
}

bool profile_read_policies(xmlNode *entity, bool for_reader, ddsweep_Policies *policies, struct notes *warnings,
                           struct error *error)
{
    xml_foreach_child(element, entity) {
        const struct policy *policy = find_policy(element, NULL);
        if (!policy) {
            profile_warn(element, "ddsweep has no such policy", warnings);
        } else if (for_reader && policy->match == MATCH_WRITER_ONLY) {
            if (!xml_is(entity, "topic_qos"))
                profile_warn(element, "only writers have it", warnings);
        } else if (!read_fields(element, policies, warnings, error)) {
            return false;
        }
    }
    return true;
}
