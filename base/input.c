#include "base/input.h"

#include "base/memory.h"
#include "base/number.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

enum { BLOCK_BYTES = 1 << 16 };

/* Our formats start with an ASCII character, so the zero bytes tell even where there is no mark. */
static const char *wide_encoding(const unsigned char *bytes, size_t length)
{
    if (length < 4)
        return NULL;
    if (!bytes[0] && !bytes[1])
        return "UTF-32BE";
    if (!bytes[2] && !bytes[3])
        return "UTF-32LE";
    if (!bytes[0] || (bytes[0] == 0xfe && bytes[1] == 0xff))
        return "UTF-16BE";
    if (!bytes[1] || (bytes[0] == 0xff && bytes[1] == 0xfe))
        return "UTF-16LE";
    return NULL;
}

static bool refuse_encoding(const char *path, const char *encoding, struct error *error)
{
    return refuse(error, "%s starts like %s text but is not; save it as UTF-8", path, encoding);
}

static bool choose_converter(struct input_stream *stream, const char *block, size_t length, struct error *error)
{
    const char *encoding = wide_encoding((const unsigned char *)block, length);
    if (!encoding)
        return true;
    stream->converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)stream->converter == -1)
        return refuse_encoding(stream->path, encoding, error);
    stream->encoding = encoding;
    stream->held.known_utf8 = true;
    return true;
}

static bool hold(struct input_stream *stream, char *block, size_t length, struct error *error)
{
    struct input *held = &stream->held;
    size_t room = 2 * length;
    held->text = grow(held->text, &stream->capacity, held->length + room + 1, 1);
    char *to = held->text + held->length;
    bool whole = true;
    if (stream->encoding) {
        whole = iconv(stream->converter, &block, &length, &to, &room) != (size_t)-1 ||
                (errno == EINVAL && !stream->ended && length <= sizeof stream->partial);
        stream->partial_length = whole ? length : 0;
        memcpy(stream->partial, block, stream->partial_length);
    } else {
        to = mempcpy(to, block, length);
    }
    *to = '\0';
    held->length = (size_t)(to - held->text);
    return whole || refuse_encoding(stream->path, stream->encoding, error);
}

bool input_more(struct input_stream *stream, struct error *error)
{
    char block[BLOCK_BYTES];
    size_t kept = stream->partial_length;
    memcpy(block, stream->partial, kept);
    size_t got = fread(block + kept, 1, sizeof block - kept, stream->file);
    if (ferror(stream->file))
        return refuse(error, "cannot read %s: %s", stream->path, strerror(errno));
    stream->ended = feof(stream->file);
    stream->file_bytes += got;
    if (stream->file_bytes > INPUT_MAX_BYTES)
        return refuse(error, "%s is larger than %s; is it the right file?", stream->path,
                      size_label(INPUT_MAX_BYTES).text);
    bool first = !stream->held.text;
    return (!first || choose_converter(stream, block, got, error)) && hold(stream, block, kept + got, error);
}

bool input_rest(struct input_stream *stream, struct error *error)
{
    while (!stream->ended)
        if (!input_more(stream, error))
            return false;
    return true;
}

void input_drop(struct input_stream *stream)
{
    stream->held.length = stream->file_bytes = 0;
    stream->held.text[0] = '\0';
}

bool input_open(struct input_stream *stream, const char *path, struct error *error)
{
    *stream = (struct input_stream){.path = path, .file = fopen(path, "rbe")};
    if (!stream->file)
        return refuse(error, "cannot read %s: %s", path, strerror(errno));
    if (!input_more(stream, error))
        return false;
    struct input *held = &stream->held;
    while (strncmp(held->text, "\xef\xbb\xbf", 3) == 0) {
        held->length -= 3;
        memmove(held->text, held->text + 3, held->length + 1);
        held->known_utf8 = true;
    }
    return true;
}

void input_close(struct input_stream *stream)
{
    if (stream->encoding)
        iconv_close(stream->converter);
    if (stream->file)
        fclose(stream->file);
    free(stream->held.text);
    *stream = (struct input_stream){0};
}

bool input_read(const char *path, struct input *input, struct error *error)
{
    struct input_stream stream;
    bool whole = input_open(&stream, path, error) && input_rest(&stream, error);
    *input = whole ? stream.held : (struct input){0};
    if (whole)
        stream.held.text = NULL;
    input_close(&stream);
    return whole;
}

bool input_peek(const char *path, char *text, size_t capacity)
{
    FILE *file = fopen(path, "re");
    size_t length = file ? fread(text, 1, capacity - 1, file) : 0;
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        length--;
    text[length] = '\0';
    if (file)
        fclose(file);
    return file != NULL;
}
