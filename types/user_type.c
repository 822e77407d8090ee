#include "types/user_type.h"

#include "base/memory.h"
#include "types/files/bundle.h"
#include "types/idlc/inherited_keys.h"

#include <zlib.h>

#define SAMPLE_NAME "ddsweep_typed::Sample"
#define MESSAGE_NAME "ddsweep_message"

/* A name has colons too, and so may a path. Returns the name, or NULL. */
static const char *split_stated(const char *stated, char file[PATH_MAX])
{
    text_format(file, PATH_MAX, "%s", stated);
    if (is_file(file))
        return NULL;
    const char *first = strchr(stated, ':');
    for (const char *colon = first; colon; colon = strchr(colon + 1, ':')) {
        text_format(file, PATH_MAX, "%.*s", (int)(colon - stated), stated);
        if (is_file(file))
            return colon + 1;
    }
    text_format(file, PATH_MAX, "%.*s", (int)strcspn(stated, ":"), stated);
    return first ? first + 1 : NULL;
}

/* Replaces a name such as sensor_msgs/msg/Image, which is how ROS 2's own tools take a type, by its file. */
static bool find_ros_name(struct search *search, char file[PATH_MAX], struct error *error)
{
    char package[256], name[256], found[PATH_MAX];
    size_t package_length = strcspn(file, "/");
    TEXT_FORMAT(package, "%.*s", (int)package_length, file);
    TEXT_COPY(name, basename(file));
    size_t between = strlen(file) - package_length - strlen(name);
    if (is_file(file) || strspn(file, IDENTIFIER_CHARACTERS "/") != strlen(file) || !package[0] || !name[0] ||
        !(between == 1 || (between == strlen("/msg/") && strstr(file, "/msg/"))))
        return true;
    if (!search_message(search, NULL, package, name, found))
        return refuse(error,
                      "--type: %s is no file, and no type in --include or AMENT_PREFIX_PATH\n"
                      "  name its .msg file, or source the workspace's setup file",
                      file);
    text_format(file, PATH_MAX, "%s", found);
    return true;
}

static const char *unscoped(const char *name)
{
    const char *colon = strrchr(name, ':');
    return colon ? colon + 1 : name;
}

enum filter { KEEP_NAMED_EXACTLY, KEEP_NAMED, KEEP_OWN, KEEP_OUTERMOST, KEEP_NAMED_AS_FILE };

static bool passes(const struct bundle *bundle, enum filter filter, const char *wanted, const char *name,
                   bool contained)
{
    char stem[256];
    switch (filter) {
    case KEEP_NAMED_EXACTLY:
        return text_is(name, wanted);
    case KEEP_NAMED:
        return strlen(name) >= strlen(wanted) && text_is(name + strlen(name) - strlen(wanted), wanted) &&
               (text_is(name, wanted) || name[strlen(name) - strlen(wanted) - 1] == ':');
    case KEEP_OWN:
        return bundle_find_definition(bundle, unscoped(name)) != 0;
    case KEEP_OUTERMOST:
        return !contained;
    default:
        stem_of(bundle->files[0].path, stem);
        return strcasecmp(unscoped(name), stem) == 0;
    }
}

/* Leaves only the types that pass, unless none does. Returns whether any did. */
static bool narrow(json_t *types, const struct bundle *bundle, enum filter filter, const char *wanted)
{
    json_t *kept = json_object(), *contained;
    const char *name;
    json_object_foreach(types, name, contained)
        if (passes(bundle, filter, wanted, name, json_is_true(contained)))
            json_object_set(kept, name, contained);
    bool any = json_object_size(kept) > 0;
    if (any) {
        json_object_clear(types);
        json_object_update(types, kept);
    }
    json_decref(kept);
    return any;
}

static void hint_types(const char *file, json_t *types, struct error *error)
{
    char list[500] = "";
    for (void *entry = json_object_iter(types); entry; entry = json_object_iter_next(types, entry)) {
        const char *name = json_object_iter_key(entry);
        if (strlen(list) + strlen(name) + 8 > sizeof list) {
            TEXT_APPEND(list, ", ...");
            break;
        }
        TEXT_APPEND(list, list[0] ? ", %s" : "%s", name);
    }
    error_hint(error, "give --type %s:NAME with one of: %s", file, list);
}

static bool choose_name(struct user_type *type, const struct bundle *bundle, const struct generated *generated,
                        const char *wanted, struct error *error)
{
    json_t *types = descriptor_list_types(generated);
    bool named = false;
    if (wanted) {
        wanted += strspn(wanted, ":");
        named = narrow(types, bundle, KEEP_NAMED_EXACTLY, wanted) || narrow(types, bundle, KEEP_NAMED, wanted);
    }
    if (!named)
        narrow(types, bundle, KEEP_OWN, NULL);
    if (!wanted) {
        narrow(types, bundle, KEEP_OUTERMOST, NULL);
        narrow(types, bundle, KEEP_NAMED_AS_FILE, NULL);
    }
    if (json_object_size(types) == 0)
        refuse(error, "%s defines no struct or union that a topic could have\n  name a file that does", type->file);
    else if (wanted && !named)
        refuse(error, "%s has no type '%s'%s", type->file, wanted,
               bundle->has_keylists ? " with a #pragma keylist" : "");
    else if (json_object_size(types) > 1)
        refuse(error, "%s has %zu types that could be the message", type->file, json_object_size(types));
    else
        TEXT_COPY(type->name, json_object_iter_key(json_object_iter(types)));
    if (!type->name[0] && json_object_size(types) > 0)
        hint_types(type->file, types, error);
    json_decref(types);
    return type->name[0] != '\0';
}

/* The sample has the message's keys. Each part of the name is escaped, since it may be a keyword. */
static void add_sample(struct bundle *bundle, const struct user_type *type, const struct descriptor *message)
{
    struct bundle_place place = {0, type->line};
    char escaped[2 * sizeof type->name] = "", keys[4096] = "";
    uint32_t key_count = inherited_keys_need_adopting(message) ? 0 : message->key_count;
    for (const char *part = type->name; *part; part += strcspn(part, ":"), part += strspn(part, ":"))
        TEXT_APPEND(escaped, "::_%.*s", (int)strcspn(part, ":"), part);
    bundle_add_line(bundle, place, "module ddsweep_typed { @final struct Sample {");
    bundle_add_line(bundle, place, "uint64 ddsweep_sequence; uint64 ddsweep_timestamp; %s%s " MESSAGE_NAME "; };",
                    key_count && !bundle->has_keylists ? "@key " : "", escaped);
    for (uint32_t i = 0; i < key_count; i++)
        TEXT_APPEND(keys, " " MESSAGE_NAME ".%s", message->keys[i].m_name);
    if (bundle->has_keylists)
        bundle_add_line(bundle, place, "#pragma keylist Sample%s", keys);
    bundle_add_line(bundle, place, "};");
}

static bool find_message(struct user_type *type, struct bundle *bundle, const char *wanted, struct descriptor *message,
                         struct error *error)
{
    struct generated generated;
    bool found = idlc_run(bundle, &generated, error) &&
                 choose_name(type, bundle, &generated, wanted ? wanted : bundle->message_name, error);
    if (found) {
        type->line = bundle_find_definition(bundle, unscoped(type->name));
        found = descriptor_read(message, &generated, type->name, error) || user_type_blame(type, error);
    }
    if (found) {
        type->whole_idl = strdup(bundle->text.bytes);
        type->uses_xcdr2 = message->refuses_xcdr1;
        add_sample(bundle, type, message);
    }
    generated_free(&generated);
    return found;
}

static bool complete_keys(struct descriptor *sample, const struct descriptor *message, struct error *error)
{
    if (inherited_keys_need_adopting(message))
        return inherited_keys_adopt(sample, MESSAGE_NAME, message, error);
    return sample->key_count == message->key_count ||
           refuse(error, "idlc gives this type other keys inside a sample than by itself\n"
                         "  if it has a base, move the base's members into it, in a copy of the file");
}

static bool compile_sample(struct user_type *type, const struct bundle *bundle, const struct descriptor *message,
                           struct error *error)
{
    enum { MESSAGE_MEMBER = 2 };
    struct generated generated;
    bool compiled = idlc_run(bundle, &generated, error);
    if (compiled && !(descriptor_read(&type->descriptor, &generated, SAMPLE_NAME, error) &&
                      complete_keys(&type->descriptor, message, error) &&
                      shape_graph_decode(&type->graph, &type->descriptor, error)))
        compiled = user_type_blame(type, error);
    generated_free(&generated);
    if (!compiled)
        return false;
    const char *name = unscoped(type->name);
    type->message = &type->graph.root->members[MESSAGE_MEMBER];
    type->uses_xcdr2 |= type->graph.needs_xcdr2;
    type->id = (uint32_t)crc32(type->graph.signature, (const Bytef *)name, (uInt)strlen(name)) | 1;
    return true;
}

struct user_type *user_type_load(const struct type_request *request, struct notes *warnings, struct error *error)
{
    struct user_type *type = allocate_scratch(sizeof *type);
    struct bundle *bundle = allocate_scratch(sizeof *bundle);
    struct descriptor message = {0};
    bundle->search = (struct search){request->includes, request->include_count};
    bundle->warnings = warnings;
    type->growth_is_stated = request->grow != NULL;
    const char *name = split_stated(request->stated, type->file);
    bool loaded = find_ros_name(&bundle->search, type->file, error);
    if (has_ending(type->file, ".srv") || has_ending(type->file, ".action"))
        loaded = refuse(error, "%s is not one message\n  copy the part to measure into a .msg file", type->file);
    loaded = loaded && bundle_add_file(bundle, type->file, error) &&
             find_message(type, bundle, name, &message, error) && compile_sample(type, bundle, &message, error) &&
             (growth_choose(&type->growth, type->message->shape, request->grow, error) || user_type_blame(type, error));
    descriptor_free(&message);
    bundle_free(bundle);
    free(bundle);
    if (loaded)
        return type;
    user_type_free(type);
    return NULL;
}

void user_type_free(struct user_type *type)
{
    if (!type)
        return;
    shape_graph_free(&type->graph);
    descriptor_free(&type->descriptor);
    free(type->whole_idl);
    free(type);
}

bool user_type_blame(const struct user_type *type, struct error *error)
{
    if (type->line)
        error_prefix(error, "%s:%u", type->file, type->line);
    else
        error_prefix(error, "%s", type->file);
    return false;
}
