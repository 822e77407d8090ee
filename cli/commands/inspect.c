/* `ddsweep inspect`: what an input file was understood to hold. */
#include "cli/commands/commands.h"
#include "cli/output/inspect_cyclone.h"
#include "cli/output/inspect_qos.h"
#include "market/input/describe.h"
#include "market/input/kind.h"
#include "market/input/values/scan.h"
#include "persistence/store/describe.h"
#include "persistence/store/folder.h"
#include "results/model/result.h"

#include <sys/stat.h>

static void print_warnings(const struct dictionary *dictionary)
{
    struct notes warnings = {0};
    dictionary_warn(dictionary, &warnings);
    for (size_t i = 0; i < warnings.count; i++)
        fprintf(stderr, "ddsweep: warning: %s\n", warnings.lines[i]);
    notes_free(&warnings);
}

static json_t *describe_messages(const struct arguments *arguments, struct input_stream *stream, struct error *error)
{
    struct dictionary *dictionary =
        dictionary_load(text_of(arguments, OPTION_DICTIONARY), text_of(arguments, OPTION_ENUM_TYPES), error);
    struct templates templates = {0};
    bool valid = dictionary && templates_read(&templates, stream, dictionary, error);
    json_t *document = valid ? templates_to_json(&templates, dictionary) : NULL;
    print_warnings(dictionary);
    templates_free(&templates);
    dictionary_free(dictionary);
    return document;
}

static json_t *describe_items(struct input_stream *stream, struct error *error)
{
    struct item_list list = {0};
    json_t *document = items_read(&list, stream, 0, error) ? items_to_json(&list) : NULL;
    items_free(&list);
    return document;
}

/* Either half of a dictionary, checked against the other if that is given. */
static json_t *describe_dictionary(const struct arguments *arguments, struct input_stream *stream, bool is_fields,
                                   struct error *error)
{
    const char *other_path = text_of(arguments, is_fields ? OPTION_ENUM_TYPES : OPTION_DICTIONARY);
    struct input_stream opened = {0}, *other = other_path ? &opened : NULL;
    struct dictionary *dictionary = NULL;
    if (!other || input_open(other, other_path, error))
        dictionary = is_fields ? dictionary_read(stream, other, error) : dictionary_read(other, stream, error);
    json_t *document = NULL;
    if (dictionary)
        document = is_fields ? definitions_to_json(dictionary) : enum_tables_to_json(dictionary);
    print_warnings(dictionary);
    dictionary_free(dictionary);
    input_close(&opened);
    return document;
}

static bool check_options(const struct arguments *arguments, enum file_kind kind, struct error *error)
{
    static const char *const kinds[] = {[FILE_OTHER] = "neither market data nor Cyclone's settings",
                                        [FILE_MESSAGES] = "a message file",
                                        [FILE_ITEMS] = "an item list",
                                        [FILE_DICTIONARY] = "a field dictionary",
                                        [FILE_ENUM_TYPES] = "an enumeration file"};
    const struct {
        enum option_id id;
        bool applies;
    } uses[] = {{OPTION_QOS_PROFILE, kind == FILE_OTHER},
                {OPTION_QOS_FILE, kind == FILE_OTHER},
                {OPTION_QOS_TOPIC, kind == FILE_OTHER},
                {OPTION_DICTIONARY, kind == FILE_MESSAGES || kind == FILE_ENUM_TYPES},
                {OPTION_ENUM_TYPES, kind == FILE_MESSAGES || kind == FILE_DICTIONARY},
                {OPTION_MIDDLEWARE, false},
                {OPTION_PRESET, false},
                {OPTION_TRANSPORT, false},
                {OPTION_DOMAIN_ID, false},
                {OPTION_NIC, false}};
    for (size_t i = 0; i < COUNT_OF(uses); i++)
        if (is_given(arguments, uses[i].id) && !uses[i].applies)
            return refuse(error, "--%s has no meaning for %s, which is %s\n  leave the option out",
                          options[uses[i].id].name, arguments->operands[0] ? arguments->operands[0] : "a profile",
                          kinds[kind]);
    return true;
}

/* Of a file that holds no market data. */
static bool may_be_qos(const struct input_stream *stream, bool is_pipe, struct error *error)
{
    char first = stream->held.text[strspn(stream->held.text, SCAN_SPACE)];
    if (first == '{')
        return refuse(error, "%s is JSON, and inspect reads input files\n  for a saved result, use: ddsweep report",
                      stream->path);
    if (first && first != '<')
        return refuse(error,
                      "%s is not XML, and has no row of a dictionary or an enumeration file\n  is it the right file, "
                      "and saved as UTF-8?",
                      stream->path);
    return !is_pipe ||
           refuse(error, "%s holds no market data\n  to read QoS from a pipe, add --qos-profile NAME", stream->path);
}

static json_t *describe(const struct arguments *arguments, struct input_stream *stream, struct error *error)
{
    const char *path = arguments->operands[0];
    struct stat status;
    if (!path)
        return check_options(arguments, FILE_OTHER, error) ? inspect_qos(arguments, error) : NULL;
    if (is_given(arguments, OPTION_MIDDLEWARE) || inspect_is_cyclone_uri(path))
        return inspect_cyclone(arguments, error);
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode) && store_folder_is_marked(path))
        return check_options(arguments, FILE_OTHER, error) ? store_describe(path, error) : NULL;
    bool is_pipe = stat(path, &status) == 0 && S_ISFIFO(status.st_mode);
    /* The QoS reader opens the file itself, so a look at a pipe would leave it nothing. */
    bool looks = !is_pipe || !is_given(arguments, OPTION_QOS_PROFILE);
    enum file_kind kind = FILE_OTHER;
    if (looks && !(input_open(stream, path, error) && file_kind_find(stream, &kind, error)))
        return NULL;
    if (looks && !is_pipe && inspect_is_cyclone_text(stream->held.text))
        return inspect_cyclone(arguments, error);
    if (!check_options(arguments, kind, error))
        return NULL;
    if (kind == FILE_MESSAGES)
        return describe_messages(arguments, stream, error);
    if (kind == FILE_ITEMS)
        return describe_items(stream, error);
    if (kind != FILE_OTHER)
        return describe_dictionary(arguments, stream, kind == FILE_DICTIONARY, error);
    return !looks || may_be_qos(stream, is_pipe, error) ? inspect_qos(arguments, error) : NULL;
}

int command_inspect(const struct arguments *arguments, struct error *error)
{
    if (!arguments->operands[0] && !is_given(arguments, OPTION_QOS_FILE) && !is_given(arguments, OPTION_QOS_PROFILE)) {
        refuse(error, "name the file: ddsweep inspect FILE");
        return error->exit_code;
    }
    struct input_stream stream = {0};
    json_t *document = describe(arguments, &stream, error);
    if (!error_is_set(error)) {
        json_dumpf(document, stdout, JSON_INDENT(2));
        putchar('\n');
    }
    json_decref(document);
    input_close(&stream);
    return error->exit_code;
}
