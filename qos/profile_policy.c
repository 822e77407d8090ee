#include "qos/profile_policy.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "qos/reasons.h"
#include "qos/variables.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

bool profile_expand(const struct policy_reader *reader, const xmlNode *node, struct xml_text *text, struct error *error)
{
    if (qos_variables_expand(reader->documents, node, text, error))
        return true;
    reader->reading->lacks_input = true;
    return false;
}

bool profile_is_marked(const xmlNode *node, const char *attribute)
{
    struct xml_text value = xml_attribute(node, attribute);
    return strcasecmp(value.text, "true") == 0 || strcasecmp(value.text, "yes") == 0 || text_is(value.text, "1");
}

/* An element's text, with its variables replaced. */
struct stated {
    xmlNode *node;
    struct xml_text content;
};

static bool read_stated(const struct policy_reader *reader, xmlNode *node, struct stated *stated, struct error *error)
{
    *stated = (struct stated){node, xml_content(node)};
    return profile_expand(reader, node, &stated->content, error);
}

/* A kind's constant in XML: "keep-last" gives KEEP_LAST, or with the element "history", KEEP_LAST_HISTORY_QOS. */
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

static bool read_kind(const struct policy_reader *reader, const struct stated *stated, const struct policy *policy,
                      int64_t *value, struct error *error)
{
    const char *text = without_prefix(stated->content.text);
    char expected[256] = "";
    for (*value = 0; policy->kinds[*value]; ++*value) {
        struct label full = spell(policy->kinds[*value], policy->element), brief = spell(policy->kinds[*value], NULL);
        if (strcasecmp(text, full.text) == 0 || strcasecmp(text, brief.text) == 0)
            return true;
        TEXT_APPEND(expected, "%s%s", *value ? ", " : "",
                    reader->documents->dialect == DIALECT_FAST_DDS ? brief.text : full.text);
    }
    return xml_refuse(stated->node, error, "'%s' is no kind of %s\n  use one of: %s", stated->content.text,
                      policy->element, expected);
}

static bool read_number(const struct stated *stated, uint64_t min, int64_t *value, struct error *error)
{
    struct xml_text decimal = stated->content;
    char *end;
    uint64_t number = strtoull(stated->content.text, &end, 16);
    if (strncasecmp(stated->content.text, "0x", 2) == 0 && !*end)
        TEXT_COPY(decimal.text, number_label(number, UNIT_PLAIN).text);
    if (!number_parse_within(decimal.text, UNIT_PLAIN, min, INT32_MAX, &number, error)) {
        error_prefix(error, "<%s>", xml_name(stated->node));
        return xml_blame(stated->node, error);
    }
    *value = (int64_t)number;
    return true;
}

static bool is_constant(const struct stated *stated, const char *start)
{
    return strncasecmp(without_prefix(stated->content.text), start, strlen(start)) == 0;
}

static bool is_negative(const struct stated *stated)
{
    return stated->content.text[0] == '-' && number_parse(stated->content.text + 1, UNIT_PLAIN, &(uint64_t){0});
}

static bool read_duration(const struct policy_reader *reader, const struct stated *whole, int64_t *value,
                          struct error *error)
{
    bool infinite = is_constant(whole, "DURATION_INFINIT");
    if (!infinite && !xmlFirstElementChild(whole->node))
        return xml_refuse(whole->node, error, "<%s> needs <sec> and <nanosec> inside it", xml_name(whole->node));
    int64_t seconds = 0, nanoseconds = 0;
    xml_foreach_child(node, whole->node) {
        struct stated part;
        if (!xml_is(node, "sec") && !xml_is(node, "nanosec"))
            return xml_refuse(node, error, "<%s> is no part of a duration; use <sec> and <nanosec>", xml_name(node));
        if (!read_stated(reader, node, &part, error))
            return false;
        /* Infinity is also written as the largest value of each part. */
        if (is_constant(&part, "DURATION_INFINIT") ||
            (xml_is(node, "nanosec") && text_is(part.content.text, "4294967295")))
            infinite = true;
        else if (!is_constant(&part, "DURATION_ZERO") &&
                 !read_number(&part, 0, xml_is(node, "sec") ? &seconds : &nanoseconds, error))
            return false;
    }
    *value = infinite || seconds == INT32_MAX ? QOS_INFINITE : seconds * (int64_t)SECOND + nanoseconds;
    return true;
}

static bool is_unlimited(const struct policy_reader *reader, const struct stated *stated, const struct policy *policy)
{
    /* To Fast DDS, any resource limit below 1 is no limit. */
    if (reader->documents->dialect == DIALECT_FAST_DDS && text_is(policy->element, "resource_limits") &&
        (text_is(stated->content.text, "0") || is_negative(stated)))
        return true;
    /* Keep-all history has no use for a depth, and files then give it as 0. */
    if (text_is(policy->field, "depth") && text_is(stated->content.text, "0") &&
        qos_side_of(&reader->reading->qos, reader->side)->history == QOS_KEEP_ALL)
        return true;
    return is_constant(stated, "LENGTH_UNLIMITED") || text_is(stated->content.text, "-1");
}

/* Gives QOS_UNSET for a valid value that ddsweep cannot apply. */
static bool read_value(const struct policy_reader *reader, xmlNode *node, const struct policy *policy, int64_t *value,
                       struct error *error)
{
    struct stated stated;
    if (!read_stated(reader, node, &stated, error))
        return false;
    if (policy->type == POLICY_KIND)
        return read_kind(reader, &stated, policy, value, error);
    if (policy->type == POLICY_DURATION)
        return read_duration(reader, &stated, value, error);
    *value = QOS_UNSET;
    if (policy->type == POLICY_NUMBER && is_negative(&stated))
        qos_reading_omit(reader->reading, node, "ddsweep cannot pass a negative value to the other end");
    else if (policy->type == POLICY_LENGTH && is_constant(&stated, "LENGTH_AUTO"))
        qos_reading_omit(reader->reading, node, "only Connext works a limit out by itself");
    else if (policy->type == POLICY_LENGTH && is_unlimited(reader, &stated, policy))
        *value = QOS_INFINITE;
    else
        return read_number(&stated, policy->type == POLICY_LENGTH, value, error);
    return true;
}

/* With no field, any policy of that name. */
static const struct policy *find_policy(const char *name, const char *field)
{
    for (const struct policy *policy = qos_policies; policy->element; policy++)
        if (text_is(name, policy->element) && (!field || text_is(field, policy->field)))
            return policy;
    return NULL;
}

bool profile_read_field(const struct policy_reader *reader, xmlNode *field, const char *policy_name, const char *name,
                        struct error *error)
{
    const struct policy *policy = find_policy(policy_name, name);
    int64_t value = 0;
    if (!policy) {
        qos_reading_omit(reader->reading, field,
                         qos_reason_for_field(policy_name, name, reader->documents->dialect).text);
        return true;
    }
    if (!read_value(reader, field, policy, &value, error))
        return false;
    policy_set(policy, qos_side_of(&reader->reading->qos, reader->side), value);
    if (text_is(policy->element, "durability") && value > QOS_TRANSIENT_LOCAL)
        qos_reading_omit(reader->reading, field, QOS_NO_DURABILITY_SERVICE);
    return true;
}

bool profile_read_policy(const struct policy_reader *reader, xmlNode *element, const char *name, struct error *error)
{
    const struct policy *policy = find_policy(name, NULL);
    if (!policy) {
        qos_reading_omit(reader->reading, element, qos_reason_for_policy(name, reader->documents->dialect).text);
        return true;
    }
    if (reader->side == QOS_READER && policy->match == MATCH_WRITER_ONLY) {
        if (!xml_is(element->parent, "topic_qos"))
            qos_reading_omit(reader->reading, element, "only writers have it");
        return true;
    }
    if (!xmlFirstElementChild(element) && xml_content(element).text[0])
        return xml_refuse(element, error, "<%s> needs its value inside <%s>", xml_name(element), policy->field);
    xml_foreach_child(field, element)
        if (!profile_read_field(reader, field, name, xml_name(field), error))
            return false;
    return true;
}
