#include "market/input/dictionary/rows.h"

#include "base/memory.h"
#include "market/input/values/scan.h"

#include <jansson.h>

char *row_word(char **row)
{
    char *word = *row + strspn(*row, SCAN_SPACE);
    *row = word + strcspn(word, SCAN_SPACE);
    if (**row)
        *(*row)++ = '\0';
    return word;
}

char *row_enclosed(char **row, char mark)
{
    char *start = *row + strspn(*row, SCAN_SPACE);
    char *end = *start == mark ? strchr(start + 1, mark) : NULL;
    if (!end)
        return NULL;
    *end = '\0';
    *row = end + 1;
    return start + 1;
}

static void keep_digits_and_dots(char *text)
{
    char *to = text;
    for (; *text; text++)
        if (*text == '.' || (*text >= '0' && *text <= '9'))
            *to++ = *text;
    *to = '\0';
}

static bool read_tag(struct row_file *file, const struct row_format *format, char *row, struct error *error)
{
    const char *name = row_word(&row);
    char *value = text_trim(row);
    wide_int number;
    if (text_is(name, "Type") && !(scan_is_integer(value, &number) && number == format->type))
        return refuse(error, "the Type tag is '%.60s', but that of %s is %d\n  is it the right file?", value,
                      format->name, format->type);
    if (text_is(name, "DictionaryId") && !scan_integer(name, value, 0, format->max_dictionary_id, &number, error))
        return false;
    if (text_is(name, "Version"))
        keep_digits_and_dots(value);
    for (size_t i = 0; format->tag_names[i]; i++)
        if (text_is(name, format->tag_names[i]) && !file->tags[i])
            file->tags[i] = value;
    return true;
}

/* A control character, as from pasting a terminal's colours, would pass unseen into a name. */
static bool check_first_word(const char *line, struct error *error)
{
    scan_space(&line);
    for (; *line && !strchr(SCAN_SPACE, *line); line++)
        if ((unsigned char)*line < ' ')
            return refuse(error, "the control character 0x%02x is in the row's first word\n  remove it", *line);
    return true;
}

static void note_encoding(struct row_file *file, const char *line, unsigned number)
{
    if (file->non_utf8_line || (line[0] == '!' && strncmp(line, "!tag", 4) != 0))
        return;
    json_t *valid = json_string(line);
    file->non_utf8_line = valid ? 0 : number;
    json_decref(valid);
}

static bool read_line(struct row_file *file, const struct row_format *format, char *line, void *context,
                      struct error *error)
{
    if (line[0] == '!')
        return !text_is(row_word(&line), "!tag") || read_tag(file, format, line, error);
    bool like_comment = line[strspn(line, SCAN_SPACE)] == '!';
    bool has_hard_space = strstr(line, "\xc2\xa0") != NULL;
    if (check_first_word(line, error) && format->read_row(context, line, error))
        return true;
    if (has_hard_space)
        error_hint(error, "the row has a no-break space (U+00A0), which does not part words; use a plain one");
    if (like_comment)
        error_hint(error, "if this is a comment, move its ! to the first column");
    return false;
}

bool rows_read(struct row_file *file, struct input_stream *stream, const struct row_format *format, void *context,
               struct error *error)
{
    if (!input_rest(stream, error))
        return false;
    size_t path_size = strlen(stream->path) + 1;
    file->path = memcpy(allocate_scratch(path_size), stream->path, path_size);
    file->tag_names = format->tag_names;
    file->text = stream->held.text;
    stream->held.text = NULL;
    char *next = file->text, *end = next + stream->held.length;
    for (unsigned number = 1; next < end; number++) {
        char *line = next, *stop = line + strcspn(line, "\r\n");
        if (stop < end && !*stop)
            return refuse(error, "%s:%u: a NUL byte\n  %s is plain text; is it the right file?", file->path, number,
                          format->name);
        next = stop + (stop[0] == '\r' && stop[1] == '\n' ? 2 : 1);
        *stop = '\0';
        if (scan_is_end(line))
            continue;
        if (line[0] != '!')
            file->line = number;
        note_encoding(file, line, number);
        if (!read_line(file, format, line, context, error)) {
            error_prefix(error, "%s:%u", file->path, number);
            if (file->non_utf8_line == number)
                error_hint(error, "the row is not UTF-8; save the file as that");
            return false;
        }
    }
    return true;
}

void rows_free(struct row_file *file)
{
    free(file->text);
    free(file->path);
}
