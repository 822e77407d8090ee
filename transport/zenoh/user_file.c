#include "transport/zenoh/user_file.h"

#include "base/io/input.h"

#include <ctype.h>
#include <stdlib.h>

enum { MAX_FILE_BYTES = 1 << 20, MAX_NESTING = 32, MAX_PATH = 256 };

static json_t *to_json(const z_loaned_config_t *config)
{
    z_owned_string_t text;
    if (zc_config_to_string(config, &text) != Z_OK)
        return NULL;
    /* Zenoh has unsigned 64-bit settings, which jansson's integers cannot all hold. */
    const char *start = z_string_data(z_loan(text));
    json_t *json = json_loadb(start, z_string_len(z_loan(text)), 0, NULL);
    if (!json)
        json = json_loadb(start, z_string_len(z_loan(text)), JSON_DECODE_INT_AS_REAL, NULL);
    z_drop(z_move(text));
    return json;
}

static bool is_same(const json_t *value, const json_t *standard)
{
    if (json_is_number(value) && json_is_number(standard))
        return json_number_value(value) == json_number_value(standard);
    return json_equal(value, standard) || (json_is_null(value) && !standard);
}

/* NOLINTNEXTLINE(misc-no-recursion): MAX_NESTING bounds it */
static void collect_differences(json_t *values, const char *path, json_t *value, const json_t *standard)
{
    if (!json_is_object(value)) {
        if (!is_same(value, standard))
            json_object_set(values, path, value);
        return;
    }
    const char *key;
    json_t *member;
    json_object_foreach(value, key, member) {
        char longer[MAX_PATH];
        TEXT_FORMAT(longer, "%s%s%s", path, path[0] ? "/" : "", key);
        collect_differences(values, longer, member, json_object_get(standard, key));
    }
}

static json_t *differences_from_defaults(const z_loaned_config_t *config)
{
    z_owned_config_t defaults;
    z_config_default(&defaults);
    json_t *own = to_json(config), *standard = to_json(z_loan(defaults)), *values = json_object();
    if (own)
        collect_differences(values, "", own, standard);
    json_decref(own);
    json_decref(standard);
    z_drop(z_move(defaults));
    return values;
}

/* Where a string or a comment that starts here ends; otherwise the same place. */
static const char *skip_uninterpreted(const char *at)
{
    if (at[0] == '/' && at[1] == '/')
        return at + strcspn(at, "\r\n") - 1;
    if (at[0] == '/' && at[1] == '*') {
        const char *end = strstr(at + 2, "*/");
        return end ? end + 1 : at + strlen(at) - 1;
    }
    if (*at != '"' && *at != '\'')
        return at;
    const char *end = at + 1;
    while (*end && *end != *at)
        end += end[0] == '\\' && end[1] ? 2 : 1;
    return *end ? end : end - 1;
}

static bool is_in_name(char character)
{
    return isalnum((unsigned char)character) || character == '_';
}

/* Past any white space and comments. */
static const char *skip_blanks(const char *at)
{
    while (isspace((unsigned char)*at) || (*at == '/' && skip_uninterpreted(at) != at))
        at = skip_uninterpreted(at) + 1;
    return at;
}

bool user_file_mentions(const struct user_file *file, const char *word)
{
    size_t length = strlen(word);
    for (const char *at = file ? file->text : ""; *at; at = skip_uninterpreted(at) + 1) {
        size_t quotes = *at == '"' || *at == '\'';
        bool starts_name = at == file->text || !is_in_name(at[-1]);
        if (!starts_name || strncmp(at + quotes, word, length) != 0 || (quotes && at[length + 1] != *at))
            continue;
        if (*skip_blanks(at + length + 2 * quotes) == ':')
            return true;
    }
    return false;
}

/* Zenoh's parser recurses without a limit, and would overflow the stack. */
static bool check_nesting(const char *path, const char *text, struct error *error)
{
    int depth = 0;
    for (const char *at = text; *at && depth <= MAX_NESTING; at = skip_uninterpreted(at) + 1) {
        if (*at == '{' || *at == '[')
            depth++;
        else if (*at == '}' || *at == ']')
            depth--;
    }
    return depth <= MAX_NESTING || refuse(error, "%s: more than %d levels are nested", path, MAX_NESTING);
}

static bool read_text(const char *path, char **text, struct error *error)
{
    struct input_stream stream = {0};
    bool is_read = input_open(&stream, path, error);
    stream.most_bytes = MAX_FILE_BYTES;
    is_read = is_read && input_rest(&stream, error);
    if (is_read && strlen(stream.held.text) != stream.held.length)
        is_read = refuse(error, "%s is not text\n  --zenoh-config takes Zenoh's configuration in JSON5", path);
    if (is_read)
        *text = strdup(stream.held.text);
    input_close(&stream);
    return is_read && *text;
}

/* A syntax error reads "--> LINE:COLUMN", a picture of the place, and "= expected ...". */
static bool refuse_as_zenoh_does(const char *path, struct error *error)
{
    struct library_error said = library_last_error();
    const char *place = strstr(said.text, "--> "), *expected = strstr(said.text, "= expected");
    if (place && expected) {
        place += strlen("--> ");
        return refuse(error, "%s:%.*s: %s\n  --zenoh-config takes Zenoh's configuration in JSON5", path,
                      (int)strcspn(place, " "), place, expected + strlen("= "));
    }
    return refuse(error, "%s: %s\n  compare it with the DEFAULT_CONFIG.json5 of Zenoh " ZENOH_C, path, said.text);
}

/* Zenoh accepts these, and aborts when the first peer connects. */
static bool check_ranges(const char *path, json_t *values, struct error *error)
{
    static const struct {
        const char *prefix;
        double least, most;
    } ranges[] = {{"transport/link/tx/queue/size/", 1, 16},
                  {"transport/link/tx/keep_alive", 1, 1000000},
                  {"transport/link/tx/batch_size", 256, 65535}};
    const char *setting;
    json_t *value;
    json_object_foreach(values, setting, value) {
        double number = json_number_value(value);
        for (size_t i = 0; i < COUNT_OF(ranges); i++)
            if (strncmp(setting, ranges[i].prefix, strlen(ranges[i].prefix)) == 0 &&
                (number < ranges[i].least || number > ranges[i].most))
                return refuse(error, "%s: %s is %.0f, which Zenoh cannot work with\n  give %.0f to %.0f", path, setting,
                              number, ranges[i].least, ranges[i].most);
    }
    return !json_is_true(json_object_get(values, "transport/unicast/lowlatency")) ||
           json_is_false(json_object_get(values, "transport/unicast/qos/enabled")) ||
           refuse(error,
                  "%s: transport/unicast/lowlatency does not go with Zenoh's priorities\n"
                  "  set transport/unicast/qos/enabled to false",
                  path);
}

static bool parse(const char *path, struct user_file *file, struct error *error)
{
    if (!check_nesting(path, file->text, error))
        return false;
    if (zc_config_from_str(&file->config, file->text) != Z_OK)
        return refuse_as_zenoh_does(path, error);
    json_t *values = differences_from_defaults(z_loan(file->config));
    if (!check_ranges(path, values, error)) {
        json_decref(values);
        z_drop(z_move(file->config));
        return false;
    }
    file->values = values;
    return true;
}

const struct user_file *user_file_load(const char *path, struct error *error)
{
    static struct user_file file;
    if (file.values)
        return &file;
    if (!file.text && !read_text(path, &file.text, error))
        return NULL;
    return parse(path, &file, error) ? &file : NULL;
}

const struct user_file *user_file_of(const struct link_spec *spec)
{
    const char *path = spec->middleware.config_paths[MIDDLEWARE_ZENOH];
    return path ? user_file_load(path, &(struct error){0}) : NULL;
}
