#include "base/io/input.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/wake.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BLOCK_BYTES = 1 << 16, WRITER_TIMEOUT_S = 5, SILENCE_TIMEOUT_S = 30 };

/* Our formats start with an ASCII character, so the zero bytes show the encoding even without a byte-order mark. */
const char *input_wide_encoding(const unsigned char *bytes, size_t length)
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
    if (length >= 4 && memcmp(block, "\0\0\0\0", 4) == 0)
        return refuse(error, "%s starts with zero bytes, so it is not text; is it the right file?", stream->path);
    if (length >= 4 && (memcmp(block, "\x1f\x8b", 2) == 0 || memcmp(block, "PK\3\4", 4) == 0))
        return refuse(error, "%s is compressed; unpack it first", stream->path);
    const char *encoding = input_wide_encoding((const unsigned char *)block, length);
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

/* How many bytes came, 0 at the end, or -1. A named pipe that has had no writer yet reads as 0, but does not poll. */
static ssize_t read_some(const struct input_stream *stream, char *to, size_t capacity, struct error *error)
{
    for (uint64_t start_ns = clock_now_ns(); wake_check(error);) {
        bool ready = poll(&(struct pollfd){.fd = stream->file, .events = POLLIN}, 1, 200) > 0;
        ssize_t got = read(stream->file, to, capacity);
        int wait_limit_s = got == 0 ? WRITER_TIMEOUT_S : SILENCE_TIMEOUT_S;
        if (got > 0 || (got == 0 && ready))
            return got;
        if (got < 0 && errno != EAGAIN && errno != EINTR) {
            refuse(error, "cannot read %s: %s", stream->path, strerror(errno));
            break;
        }
        if (clock_now_ns() - start_ns > (uint64_t)wait_limit_s * SECOND) {
            refuse(error, "%s has had no %s for %d s\n  start what writes to it, or save that to a file first",
                   stream->path, got == 0 ? "writer" : "data", wait_limit_s);
            break;
        }
    }
    return -1;
}

static bool refuse_size(const struct input_stream *stream, struct error *error)
{
    return refuse(error, "%s is larger than %s; is it the right file?", stream->path,
                  size_label(stream->most_bytes).text);
}

bool input_more(struct input_stream *stream, struct error *error)
{
    char block[BLOCK_BYTES];
    size_t kept = stream->partial_length, got = 0;
    memcpy(block, stream->partial, kept);
    while (kept + got < sizeof block && !stream->ended) {
        ssize_t more = read_some(stream, block + kept + got, sizeof block - kept - got, error);
        if (more < 0)
            return false;
        got += (size_t)more;
        stream->ended = more == 0;
    }
    stream->file_bytes += got;
    if (stream->file_bytes > stream->most_bytes)
        return refuse_size(stream, error);
    bool first = !stream->held.text;
    return (!first || choose_converter(stream, block, got, error)) && hold(stream, block, kept + got, error);
}

bool input_rest(struct input_stream *stream, struct error *error)
{
    if (stream->stated_bytes > stream->most_bytes)
        return refuse_size(stream, error);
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
    /* Otherwise a named pipe that nobody writes to would hold up the opening itself, for ever. */
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    *stream = (struct input_stream){.path = path, .most_bytes = INPUT_MAX_BYTES, .is_open = file >= 0, .file = file};
    struct stat status;
    if (file < 0 || fstat(file, &status) != 0)
        return refuse(error, "cannot read %s: %s", path, strerror(errno));
    stream->stated_bytes = S_ISREG(status.st_mode) ? (size_t)status.st_size : 0;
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
    if (stream->is_open)
        close(stream->file);
    free(stream->held.text);
    *stream = (struct input_stream){0};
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
