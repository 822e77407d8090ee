/* Bounded strings. What does not fit is cut, and the result always ends in a NUL. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* A short string passed by value, so that one printf can use several. */
struct label {
    char text[64];
};

PRINTF_LIKE(3) void text_format(char *to, size_t capacity, const char *format, ...);
PRINTF_LIKE(3) void text_append(char *to, size_t capacity, const char *format, ...);

#define TEXT_FORMAT(array, ...) text_format(array, sizeof(array), __VA_ARGS__)
#define TEXT_APPEND(array, ...) text_append(array, sizeof(array), __VA_ARGS__)
#define TEXT_COPY(array, from) text_format(array, sizeof(array), "%s", from)

static inline bool text_is(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

/* Cuts white space from both ends, in place. */
char *text_trim(char *text);

/* The edits that turn one string into the other; a swap of neighbours is one. Looks at 63 characters at most. */
unsigned text_distance(const char *a, const char *b);

/* "" for one and "s" for any other count. */
const char *plural(unsigned long long count);
