#include "qos/profile.h"

#include "qos/builtin.h"
#include "qos/dds_xml.h"
#include "qos/fastdds.h"

static bool read_from_files(const struct qos_documents *documents, struct qos_choice choice,
                            struct qos_reading *reading, struct error *error)
{
    if (documents->dialect == DIALECT_FAST_DDS)
        return fastdds_read(documents, choice.profile, reading, error);
    return dds_xml_read(documents, choice.profile, choice.topic, reading, error);
}

static bool is_in_files(const struct qos_documents *documents, const char *name)
{
    struct notes names = {0};
    bool found = false;
    qos_profile_list(documents, &names, &(struct error){0});
    for (size_t i = 0; i < names.count; i++)
        found |= text_is(names.lines[i], name);
    notes_free(&names);
    return found;
}

/* ROS 2 starts from the default profile in the middleware's files, and overrides what its own profile states. */
static bool read_ros2(const struct qos_documents *documents, struct qos_choice choice, struct qos_reading *reading,
                      struct error *error)
{
    bool has_default = true;
    if (documents->dialect == DIALECT_FAST_DDS)
        fastdds_read_defaults(documents, reading, error);
    else
        has_default = dds_xml_read_default(documents, choice.topic, reading, error);
    if (error_is_set(error))
        return false;
    if (!has_default && documents->count > 0)
        notes_add(&reading->warnings, "%s: no profile has is_default_qos=\"true\", so %s takes nothing from there",
                  documents->paths, choice.profile);
    if (!has_default || !text_is(choice.profile, "ros2::system_default")) {
        qos_builtin_apply(choice.profile, QOS_WRITER, reading);
        qos_builtin_apply(choice.profile, QOS_READER, reading);
    }
    TEXT_COPY(reading->name, choice.profile);
    return true;
}

bool qos_profile_read(const struct qos_documents *documents, struct qos_choice choice, struct qos_reading *reading,
                      struct error *error)
{
    reading->qos = qos_unset();
    if (choice.topic && documents->dialect == DIALECT_FAST_DDS)
        return refuse(error,
                      "--qos-topic is for DDS-XML's topic_filter, and %s holds Fast DDS profiles\n"
                      "  give a profile that is named after its topic to --qos-profile",
                      documents->paths);
    if (choice.profile && qos_builtin_is_ros2(choice.profile) && !is_in_files(documents, choice.profile))
        return read_ros2(documents, choice, reading, error);
    return read_from_files(documents, choice, reading, error);
}

bool qos_profile_list(const struct qos_documents *documents, struct notes *names, struct error *error)
{
    if (documents->dialect == DIALECT_FAST_DDS)
        return fastdds_list(documents, names, error);
    return dds_xml_list(documents, names, error);
}
