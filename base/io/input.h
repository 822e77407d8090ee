/* Reading files: the user's, as their editors save them, and the kernel's. */
#pragma once

#include "base/error.h"

#include <iconv.h>
#include <stddef.h>
#include <stdio.h>

#define INPUT_MAX_BYTES ((size_t)64 << 20)

struct input {
    char *text; /* ends in a NUL */
    size_t length;
    bool known_utf8; /* converted or marked as such, whatever the text itself declares */
};

/* A file, a block at a time, so that it may be of any size. It never seeks, so a pipe will do. UTF-16 and UTF-32 are
 * converted to UTF-8, and a byte-order mark is dropped. Other bytes stay as they are. */
struct input_stream {
    const char *path;
    struct input held; /* read, and not yet dropped */
    bool ended;        /* there is no more than that */
    size_t most_bytes; /* that may be held; INPUT_MAX_BYTES unless the reader sets another */

    bool is_open;
    int file;
    size_t capacity, file_bytes, stated_bytes;
    const char *encoding; /* NULL if there is no converter */
    iconv_t converter;
    char partial[4]; /* a character that the end of a block cut */
    size_t partial_length;
};

/* Holds the first block. Close the stream whatever the outcome. */
bool input_open(struct input_stream *stream, const char *path, struct error *error);
void input_close(struct input_stream *stream);

/* These add one block, or all that is left, to what is held. Holding more than `most_bytes` is refused. */
bool input_more(struct input_stream *stream, struct error *error);
bool input_rest(struct input_stream *stream, struct error *error);
void input_drop(struct input_stream *stream);

/* "UTF-16LE" and the like, by a file's first bytes; NULL if its characters are not wide. */
const char *input_wide_encoding(const unsigned char *bytes, size_t length);

/* The start of a small file such as those in /proc and /sys, less trailing white space; "" if it cannot be read. */
bool input_peek(const char *path, char *text, size_t capacity);
