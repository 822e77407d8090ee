#include "qos/documents.h"

#include "base/io/output.h"

#include <strings.h>

static bool holds_dds_xml(xmlNode *node)
{
    if (xml_is(node, "qos_profile") || xml_is(node, "qos_library") || xml_is(node, "configuration_variables"))
        return true;
    xml_foreach_child(child, node)
        if (holds_dds_xml(child))
            return true;
    return false;
}

static bool find_dialect(xmlNode *root, enum qos_dialect *dialect, struct error *error)
{
    const char *path = (const char *)root->doc->URL;
    *dialect = holds_dds_xml(root) ? DIALECT_DDS_XML : DIALECT_FAST_DDS;
    if (*dialect == DIALECT_DDS_XML || xml_is(root, "profiles") || xml_child(root, "profiles"))
        return true;
    if (strcasecmp(xml_name(root), "CycloneDDS") == 0)
        return refuse(error, "%s holds Cyclone DDS settings, not QoS profiles\n  give it to --cyclone-config", path);
    return refuse(error,
                  "%s holds no <qos_profile>\n"
                  "  expected DDS-XML, <dds><qos_library><qos_profile name=...>, or Fast DDS's <profiles>",
                  path);
}

static bool add_file(struct qos_documents *documents, const char *path, struct error *error)
{
    static const char *const names[] = {[DIALECT_DDS_XML] = "DDS-XML", [DIALECT_FAST_DDS] = "Fast DDS"};
    for (size_t i = 0; i < documents->count; i++)
        if (output_same_file(path, (const char *)documents->files[i]->URL))
            return true;
    if (documents->count == QOS_MAX_FILES)
        return refuse(error, "give at most %d QoS files", QOS_MAX_FILES);
    xmlDoc *file = xml_read(path, error);
    if (!file)
        return false;
    documents->files[documents->count++] = file;
    enum qos_dialect dialect;
    if (!find_dialect(xmlDocGetRootElement(file), &dialect, error))
        return false;
    if (documents->count > 1 && dialect != documents->dialect)
        return refuse(error, "%s holds %s profiles, and %s holds %s profiles\n  give files of one kind", path,
                      names[dialect], (const char *)documents->files[0]->URL, names[documents->dialect]);
    documents->dialect = dialect;
    TEXT_APPEND(documents->paths, "%s%s", documents->count > 1 ? ", " : "", path);
    return true;
}

bool qos_documents_open(struct qos_documents *documents, const char *const *paths, size_t count, struct error *error)
{
    *documents = (struct qos_documents){0};
    for (size_t i = 0; i < count; i++)
        if (!add_file(documents, paths[i], error))
            return false;
    return true;
}

void qos_documents_close(struct qos_documents *documents)
{
    while (documents->count > 0)
        xmlFreeDoc(documents->files[--documents->count]);
}
