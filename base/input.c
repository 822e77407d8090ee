#include "base/input.h"

#include "base/memory.h"
#include "base/number.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>

static bool read_bytes(const char *path, struct input *input, struct error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return refuse(error, "cannot read %s: %s", path, strerror(errno));
    FILE *copy = open_memstream(&input->text, &input->length);
    char block[1 << 16];
    size_t total = 0;
    for (size_t got; copy && total <= INPUT_MAX_BYTES && (got = fread(block, 1, sizeof block, file)) > 0; total += got)
        fwrite(block, 1, got, copy);
    int cause = !copy || ferror(file) ? errno : 0;
    fclose(file);
    if (copy)
        fclose(copy);
    if (cause)
        return refuse(error, "cannot read %s: %s", path, strerror(cause));
    if (total > INPUT_MAX_BYTES)
        return refuse(error, "%s is larger than %s; is it the right file?", path, size_label(INPUT_MAX_BYTES).text);
    return true;
}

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

static bool convert(const char *encoding, struct input *input)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    size_t unread = input->length, room = 2 * input->length;
    char *converted = allocate(room + 1), *from = input->text, *to = converted;
    bool whole = iconv(converter, &from, &unread, &to, &room) != (size_t)-1;
    iconv_close(converter);
    free(input->text);
    *input = (struct input){.text = converted, .length = (size_t)(to - converted), .known_utf8 = true};
    return whole;
}

static bool decode(const char *path, struct input *input, struct error *error)
{
    const char *encoding = wide_encoding((const unsigned char *)input->text, input->length);
    if (encoding && !convert(encoding, input))
        return refuse(error, "%s starts like %s text but is not; save it as UTF-8", path, encoding);
    while (strncmp(input->text, "\xef\xbb\xbf", 3) == 0) {
        input->length -= 3;
        memmove(input->text, input->text + 3, input->length + 1);
        input->known_utf8 = true;
    }
    return true;
}

bool input_read(const char *path, struct input *input, struct error *error)
{
    *input = (struct input){0};
    if (read_bytes(path, input, error) && decode(path, input, error))
        return true;
    free(input->text);
    input->text = NULL;
    return false;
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
