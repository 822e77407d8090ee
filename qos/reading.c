#include "qos/reading.h"

#include "base/memory.h"

enum { MOST_OMISSIONS = 200 };

static void add(struct qos_reading *reading, const struct qos_omission *omission, const char *subject)
{
    if (reading->omission_count == MOST_OMISSIONS) {
        notes_add(&reading->warnings, "more elements of the QoS profile are not applied, beyond the %d named",
                  MOST_OMISSIONS);
        return;
    }
    size_t known = reading->warnings.count;
    notes_add(&reading->warnings, "%s is not applied: %s", subject, omission->why);
    if (reading->warnings.count == known)
        return;
    reading->omissions =
        grow(reading->omissions, &reading->omission_capacity, reading->omission_count + 1, sizeof *omission);
    reading->omissions[reading->omission_count++] = *omission;
}

static bool holds_profiles_or_entities(const xmlNode *node)
{
    return !node || node->type != XML_ELEMENT_NODE || xml_is(node, "qos_profile") || xml_is(node, "qos_library") ||
           xml_is(node, "profiles") || xml_is(node, "dds");
}

/* From the entity down, as in "datawriter_qos/reliability/max_blocking_time". */
static void append_path(const xmlNode *node, char *path, size_t capacity)
{
    if (!holds_profiles_or_entities(node->parent))
        append_path(node->parent, path, capacity);
    text_append(path, capacity, "%s%s", path[0] ? "/" : "", xml_name(node));
}

void qos_reading_omit(struct qos_reading *reading, const xmlNode *node, const char *why)
{
    struct qos_omission omission = {""};
    char subject[768];
    const char *path = (const char *)node->doc->URL;
    append_path(node, omission.setting, sizeof omission.setting);
    TEXT_COPY(omission.why, why);
    TEXT_FORMAT(omission.where, "%s:%ld", path, xml_line(node));
    TEXT_FORMAT(subject, "%s:%ld: <%s> in <%s>", path, xml_line(node), xml_name(node), xml_name(node->parent));
    add(reading, &omission, subject);
}

void qos_reading_omit_contents(struct qos_reading *reading, xmlNode *node, const char *why)
{
    if (!xmlFirstElementChild(node) && xml_content(node).text[0])
        qos_reading_omit(reading, node, why);
    xml_foreach_child(child, node)
        qos_reading_omit(reading, child, why);
}

void qos_reading_omit_builtin(struct qos_reading *reading, const char *name, const char *why)
{
    struct qos_omission omission = {""};
    char subject[300];
    TEXT_COPY(omission.setting, name);
    TEXT_COPY(omission.why, why);
    TEXT_FORMAT(subject, "part of %s", name);
    add(reading, &omission, subject);
}

void qos_reading_free(struct qos_reading *reading)
{
    free(reading->omissions);
    notes_free(&reading->warnings);
    *reading = (struct qos_reading){0};
}
