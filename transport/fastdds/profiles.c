#include "transport/fastdds/profiles.h"

#include "base/memory.h"
#include "qos/fastdds.h"
#include "transport/cyclone/config/settings.h"
#include "transport/fastdds/binding.h"
#include "transport/fastdds/ownership.h"

#include <ctype.h>

enum { MAX_SETTINGS = 1000, MAX_PATH = 256 };

/* An attribute that marks an element from which another has been removed. */
#define SHORTENED ((const xmlChar *)"ddsweep-shortened")

static const char *const kind_names[] = {"participant", "data_writer", "data_reader"};

/* Global because Fast DDS keeps profiles for the whole process. A plan's cells may each have another file. */
static struct loaded {
    struct profiles profiles;
    char *path;
    struct loaded *next;
} * all_loaded;
static unsigned load_count;

struct reading {
    struct profiles *profiles;
    xmlNode *defaults[PROFILE_KINDS];
};

static enum profile_kind kind_of(const xmlNode *node)
{
    if (xml_is(node, "participant"))
        return PROFILE_PARTICIPANT;
    if (xml_is(node, "data_writer") || xml_is(node, "publisher"))
        return PROFILE_WRITER;
    return xml_is(node, "data_reader") || xml_is(node, "subscriber") ? PROFILE_READER : PROFILE_KINDS;
}

/* The element's text, with each run of white space as one space. */
static struct xml_text summary_of(const xmlNode *node)
{
    struct xml_text summary = {""};
    xmlChar *content = xmlNodeGetContent(node);
    char *rest = NULL;
    for (char *word = content ? strtok_r((char *)content, " \t\r\n", &rest) : NULL; word;
         word = strtok_r(NULL, " \t\r\n", &rest))
        TEXT_APPEND(summary.text, "%s%s", summary.text[0] ? " " : "", word);
    xmlFree(content);
    return summary;
}

static void remove_element(xmlNode *node)
{
    xmlSetProp(node->parent, SHORTENED, NULL);
    xmlUnlinkNode(node);
    xmlFreeNode(node);
}

/* Fast DDS refuses some elements that have no content, so a section goes with its last element. The caller may still
 * be reading the section, so that waits until the whole file has been read. */
static void remove_emptied(xmlNode *parent)
{
    for (xmlNode *node = xmlFirstElementChild(parent), *next; node; node = next) {
        next = xmlNextElementSibling(node);
        remove_emptied(node);
        bool is_emptied = xmlUnsetProp(node, SHORTENED) == 0 && !xmlFirstElementChild(node);
        if (is_emptied && !xml_is(node, "rtps") && kind_of(node) == PROFILE_KINDS)
            remove_element(node);
    }
}

/* Fast DDS never sees the element, so the list cannot differ from what happens. */
static void drop(struct reading *reading, xmlNode *node, const char *path, const char *value, const char *why)
{
    settings_list_not_applied(reading->profiles->not_applied, path, value, "%s", why);
    remove_element(node);
}

static void put_leaf(json_t *settings, const char *path, const char *value)
{
    char numbered[MAX_PATH + 16];
    TEXT_COPY(numbered, path);
    for (unsigned number = 2; json_object_get(settings, numbered); number++)
        TEXT_FORMAT(numbered, "%s[%u]", path, number);
    settings_put(settings, numbered, CHOSEN_BY_USER, "%s", value);
}

static bool read_children(struct reading *reading, xmlNode *parent, const char *parent_path, struct error *error)
{
    json_t *settings = reading->profiles->settings;
    for (xmlNode *node = xmlFirstElementChild(parent), *next; node; node = next) {
        next = xmlNextElementSibling(node);
        char path[MAX_PATH];
        TEXT_FORMAT(path, "%s/%s", parent_path, xml_name(node));
        const char *why = ownership_of(path);
        if (json_object_size(settings) == MAX_SETTINGS)
            return xml_refuse(node, error, "the default profiles have more than %d settings; shorten them",
                              MAX_SETTINGS);
        if (why)
            drop(reading, node, path, summary_of(node).text, why);
        else if (!xmlFirstElementChild(node) && !ownership_is_unlisted(path))
            put_leaf(settings, path, ownership_is_secret(path) ? "(hidden)" : summary_of(node).text);
        else if (!read_children(reading, node, path, error))
            return false;
    }
    return true;
}

/* Fast DDS refuses a name that it already has, as from an earlier file. */
static void make_id_unique(xmlNode *id)
{
    struct xml_text unique;
    TEXT_FORMAT(unique.text, "%u-%s", load_count, xml_content(id).text);
    xmlNodeSetContent(id, NULL);
    xmlNodeAddContent(id, (const xmlChar *)unique.text);
}

static xmlNode *listed_transports(const struct reading *reading)
{
    xmlNode *participant = reading->defaults[PROFILE_PARTICIPANT];
    xmlNode *rtps = participant ? xml_child(participant, "rtps") : NULL;
    return rtps ? xml_child(rtps, "userTransports") : NULL;
}

static xmlNode *find_mention(const struct reading *reading, const char *id)
{
    xmlNode *list = listed_transports(reading);
    if (!list)
        return NULL;
    xml_foreach_child(mention, list)
        if (text_is(xml_content(mention).text, id))
            return mention;
    return NULL;
}

static bool has_section(const json_t *settings, const char *section)
{
    const char *path;
    const json_t *setting;
    json_object_foreach((json_t *)settings, path, setting)
        if (path_is_within(path, section))
            return true;
    return false;
}

static bool read_descriptor(struct reading *reading, xmlNode *descriptor, struct error *error)
{
    xmlNode *id = xml_child(descriptor, "transport_id"), *type_node = xml_child(descriptor, "type");
    if (!id || !type_node)
        return xml_refuse(descriptor, error, "a transport's descriptor needs a <transport_id> and a <type>");
    struct xml_text name = xml_content(id), type = xml_content(type_node);
    xmlNode *mention = find_mention(reading, name.text);
    const char *why = NULL;
    if (!mention)
        why = "the default participant does not list it in <userTransports>";
    else if (!text_is(type.text, "UDPv4") && !text_is(type.text, "UDPv6") && !text_is(type.text, "SHM"))
        why = "ddsweep runs Fast DDS over UDP and shared memory only";
    else if (has_section(reading->profiles->settings, type.text))
        why = "a link has one transport, and takes the first of its type";
    if (!why) {
        make_id_unique(id);
        make_id_unique(mention);
        return read_children(reading, descriptor, type.text, error);
    }
    if (mention)
        remove_element(mention);
    drop(reading, descriptor, "transport_descriptor", name.text, why);
    return true;
}

static bool read_descriptors(struct reading *reading, xmlNode *list, struct error *error)
{
    for (xmlNode *node = xmlFirstElementChild(list), *next; node; node = next) {
        next = xmlNextElementSibling(node);
        if (!read_descriptor(reading, node, error))
            return false;
    }
    return true;
}

static bool read_default(struct reading *reading, xmlNode *node, enum profile_kind kind, struct error *error)
{
    struct label *name = &reading->profiles->names[kind];
    TEXT_FORMAT(name->text, "ddsweep-%u-%s", load_count, kind_names[kind]);
    xmlSetProp(node, (const xmlChar *)"profile_name", (const xmlChar *)name->text);
    xmlUnsetProp(node, (const xmlChar *)"is_default_profile");
    return read_children(reading, node, kind_names[kind], error);
}

static bool read_block(struct reading *reading, xmlNode *block, struct error *error)
{
    for (xmlNode *node = xmlFirstElementChild(block), *next; node && !error_is_set(error); node = next) {
        next = xmlNextElementSibling(node);
        enum profile_kind kind = kind_of(node);
        if (xml_is(node, "profiles"))
            read_block(reading, node, error);
        else if (xml_is(node, "transport_descriptors"))
            read_descriptors(reading, node, error);
        else if (kind == PROFILE_KINDS)
            drop(reading, node, xml_name(node), xml_attribute(node, "profile_name").text,
                 "ddsweep takes the profiles of a participant, its transports, a writer and a reader");
        else if (node == reading->defaults[kind])
            read_default(reading, node, kind, error);
        else
            drop(reading, node, xml_name(node), xml_attribute(node, "profile_name").text,
                 "ddsweep names no profile, so only the one with is_default_profile=\"true\" applies");
    }
    return !error_is_set(error);
}

/* The last that is marked wins, as in Fast DDS. */
static void find_defaults(struct reading *reading, xmlNode *block)
{
    xml_foreach_child(node, block) {
        if (xml_is(node, "profiles"))
            find_defaults(reading, node);
        else if (kind_of(node) != PROFILE_KINDS && text_is(xml_attribute(node, "is_default_profile").text, "true"))
            reading->defaults[kind_of(node)] = node;
    }
}

/* Fast DDS gives no line, but its message ends with the name of the element that it does not know. */
static xmlNode *find_culprit(xmlNode *parent, const char *message)
{
    size_t end = strlen(message);
    while (end > 0 && !isalnum((unsigned char)message[end - 1]))
        end--;
    xml_foreach_child(node, parent) {
        size_t length = strlen(xml_name(node));
        if (length < end && !isalnum((unsigned char)message[end - length - 1]) &&
            strncmp(message + end - length, xml_name(node), length) == 0)
            return node;
        xmlNode *inner = find_culprit(node, message);
        if (inner)
            return inner;
    }
    return NULL;
}

static bool give_to_library(xmlDoc *document, const char *path, struct error *error)
{
    xmlChar *xml;
    struct error said = {0};
    xmlDocDumpMemoryEnc(document, &xml, &(int){0}, "UTF-8");
    bool loaded = fastdds_load_profiles((const char *)xml, &said);
    xmlFree(xml);
    if (loaded)
        return true;
    refuse(error, "Fast DDS %s refuses this: %s\n  correct it, by the XML schema of that version", fastdds_version(),
           said.text);
    xmlNode *culprit = find_culprit(xmlDocGetRootElement(document), said.text);
    if (culprit)
        return xml_blame(culprit, error);
    error_prefix(error, "%s", path);
    return false;
}

static bool read_document(struct profiles *profiles, const struct qos_documents *documents, struct error *error)
{
    struct reading reading = {profiles};
    xmlNode *root = qos_documents_root(documents, 0);
    if (documents->dialect != DIALECT_FAST_DDS)
        return refuse(error, "%s has no <profiles> of Fast DDS\n  if it holds DDS-XML's QoS, give it to --qos-file",
                      documents->paths);
    find_defaults(&reading, root);
    if (!fastdds_read_stated(documents, &profiles->qos, error) || !read_block(&reading, root, error))
        return false;
    remove_emptied(root);
    xmlUnsetProp(root, SHORTENED);
    bool has_default = false;
    for (enum profile_kind kind = 0; kind < PROFILE_KINDS; kind++)
        has_default |= reading.defaults[kind] != NULL;
    return !has_default || give_to_library(documents->files[0], documents->paths, error);
}

static bool read_file(struct profiles *profiles, const char *path, struct error *error)
{
    struct qos_documents documents;
    load_count++;
    bool read = qos_documents_open(&documents, &path, 1, error) && read_document(profiles, &documents, error);
    qos_documents_close(&documents);
    return read;
}

const struct profiles *profiles_load(const char *path, struct error *error)
{
    const char *key = path ? path : "";
    for (const struct loaded *each = all_loaded; each; each = each->next)
        if (text_is(each->path, key))
            return &each->profiles;
    struct profiles profiles = {json_object(), json_array(), .qos = qos_unset()};
    if (path && !read_file(&profiles, path, error)) {
        json_decref(profiles.settings);
        json_decref(profiles.not_applied);
        return NULL;
    }
    struct loaded *added = allocate(sizeof *added);
    *added = (struct loaded){profiles, strdup(key), all_loaded};
    all_loaded = added;
    return &added->profiles;
}

const char *profiles_name(const struct profiles *profiles, enum profile_kind kind)
{
    return profiles->names[kind].text[0] ? profiles->names[kind].text : NULL;
}

void profiles_ignore_environment(void)
{
    static const char *const variables[] = {"FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE",
                                            "FASTDDS_ENVIRONMENT_FILE",       "FASTDDS_STATISTICS",
                                            "ROS_DISCOVERY_SERVER",           "ROS2_EASY_MODE"};
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        unsetenv(variables[i]);
    setenv("SKIP_DEFAULT_XML_FILE", "1", true);
}
