/* Reading whole files: the user's, as their editors save them, and the kernel's. */
#pragma once

#include "base/error.h"

#include <stddef.h>

#define INPUT_MAX_BYTES ((size_t)64 << 20)

struct input {
    char *text; /* ends in a NUL; the caller frees it */
    size_t length;
    bool known_utf8; /* converted or marked as such, whatever the text itself declares */
};

/* Converts UTF-16 and UTF-32 to UTF-8, and drops a byte-order mark. Other bytes stay as they are. */
bool input_read(const char *path, struct input *input, struct error *error);

/* The start of a small file such as those in /proc and /sys, less trailing white space; "" if it cannot be read. */
bool input_peek(const char *path, char *text, size_t capacity);
