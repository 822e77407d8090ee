#include "types/files/bundle.h"

#include "base/io/input.h"
#include "base/memory.h"
#include "types/files/idl_file.h"
#include "types/files/msg_file.h"

#include <errno.h>
#include <stdarg.h>
#include <sys/stat.h>

void bundle_text_insert(struct bundle_text *text, size_t at, const char *bytes, size_t length)
{
    text->bytes = grow(text->bytes, &text->capacity, text->length + length + 1, 1);
    memmove(text->bytes + at + length, text->bytes + at, text->length - at);
    memcpy(text->bytes + at, bytes, length);
    text->length += length;
    text->bytes[text->length] = '\0';
}

void bundle_add_line(struct bundle *bundle, struct bundle_place place, const char *format, ...)
{
    char *line = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&line, format, arguments);
    va_end(arguments);
    if (length < 0)
        abort();
    line[length] = '\n';
    bundle_text_insert(&bundle->text, bundle->text.length, line, (size_t)length + 1);
    free(line);
    bundle->places = grow(bundle->places, &bundle->line_capacity, bundle->line_count + 1, sizeof *bundle->places);
    bundle->places[bundle->line_count++] = place;
}

bool bundle_blame(const struct bundle *bundle, struct bundle_place place, struct error *error)
{
    if (place.line)
        error_prefix(error, "%s:%u", bundle->files[place.file].path, place.line);
    else
        error_prefix(error, "%s", bundle->files[place.file].path);
    return false;
}

/* An installed ROS 2 package has each type twice, as .msg and as .idl, and those count as one file. */
static void identify(const char *path, char identity[PATH_MAX])
{
    char folder[PATH_MAX], stem[256];
    folder_of(path, folder);
    stem_of(path, stem);
    if (text_is(basename(folder), "msg"))
        text_format(identity, PATH_MAX, "%s/%s", folder, stem);
    else if (!realpath(path, identity))
        text_format(identity, PATH_MAX, "%s", path);
}

static const struct bundle_file *find_file(const struct bundle *bundle, const char *path)
{
    char identity[PATH_MAX];
    identify(path, identity);
    for (size_t i = 0; i < bundle->file_count; i++)
        if (text_is(bundle->files[i].identity, identity))
            return &bundle->files[i];
    return NULL;
}

bool bundle_is_reading(const struct bundle *bundle, const char *path)
{
    const struct bundle_file *file = find_file(bundle, path);
    return file && file->being_read;
}

/* Every line then ends in a line feed alone. */
static void unify_line_ends(char *text)
{
    char *to = text;
    for (const char *from = text; *from; from++) {
        if (*from != '\r')
            *to++ = *from;
        else if (from[1] != '\n')
            *to++ = '\n';
    }
    *to = '\0';
}

static bool check_room(const struct bundle *bundle, const char *path, struct error *error)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return refuse(error, "cannot read %s: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        return refuse(error, "%s is not a regular file\n  name an .idl or .msg file; save a pipe to one first", path);
    if (bundle->depth == BUNDLE_MAX_DEPTH)
        return refuse(error, "%s: files include each other more than %d deep", path, BUNDLE_MAX_DEPTH);
    if (bundle->file_count == BUNDLE_MAX_FILES || bundle->text.length > BUNDLE_MAX_BYTES)
        return refuse(error, "%s: a type may take at most %d files, and %d MiB in all", path, BUNDLE_MAX_FILES,
                      BUNDLE_MAX_BYTES >> 20);
    return true;
}

static bool add_text(struct bundle *bundle, const char *path, struct input *input, struct error *error)
{
    if (strlen(input->text) != input->length)
        return refuse(error, "%s has NUL bytes, so it is not text\n  name an .idl or .msg file", path);
    char identity[PATH_MAX];
    identify(path, identity);
    uint32_t index = (uint32_t)bundle->file_count++;
    bundle->files[index] = (struct bundle_file){strdup(path), strdup(identity), true};
    unify_line_ends(input->text);
    bundle->depth++;
    bool added = has_ending(path, ".msg") ? msg_file_add(bundle, index, input->text, error)
                                          : idl_file_add(bundle, index, input->text, error);
    bundle->depth--;
    bundle->files[index].being_read = false;
    return added;
}

bool bundle_add_file(struct bundle *bundle, const char *path, struct error *error)
{
    if (find_file(bundle, path))
        return true;
    if (!check_room(bundle, path, error))
        return false;
    struct input_stream stream;
    bool added = input_open(&stream, path, error);
    stream.most_bytes = BUNDLE_MAX_BYTES;
    added = added && input_rest(&stream, error) && add_text(bundle, path, &stream.held, error);
    input_close(&stream);
    return added;
}

/* The keyword is on this line; the name may be on a later one. */
static bool defines(const char *line, const char *keyword, const char *name)
{
    const char *end = strchr(line, '\n');
    for (const char *at = memmem(line, (size_t)(end - line), keyword, strlen(keyword)); at;
         at = memmem(at + 1, (size_t)(end - at - 1), keyword, strlen(keyword))) {
        const char *word = at + strlen(keyword);
        word += strspn(word, " \t\n_");
        if (strncmp(word, name, strlen(name)) == 0 && strspn(word, IDENTIFIER_CHARACTERS) == strlen(name))
            return true;
    }
    return false;
}

uint32_t bundle_find_definition(const struct bundle *bundle, const char *name)
{
    const char *line = bundle->text.bytes;
    for (size_t i = 0; i < bundle->line_count; i++, line = strchr(line, '\n') + 1)
        if (bundle->places[i].file == 0 && (defines(line, "struct", name) || defines(line, "union", name)))
            return bundle->places[i].line;
    return 0;
}

void bundle_free(struct bundle *bundle)
{
    for (size_t i = 0; i < bundle->file_count; i++) {
        free(bundle->files[i].path);
        free(bundle->files[i].identity);
    }
    search_free(&bundle->search);
    json_decref(bundle->array_typedefs);
    free(bundle->message_name);
    free(bundle->places);
    free(bundle->text.bytes);
}
