/* A user's type and all that it needs as one IDL text, which remembers the file and line that each line came from. */
#pragma once

#include "base/notes.h"
#include "types/files/search.h"

#include <stdint.h>

enum { BUNDLE_MAX_BYTES = 4 << 20, BUNDLE_MAX_FILES = 1000, BUNDLE_MAX_DEPTH = 64 };

/* Text that grows. It starts zeroed; once anything has been added, it ends in a NUL. */
struct bundle_text {
    char *bytes;
    size_t length, capacity;
};

/* A line of a file. The file is an index into the bundle's `files`, where the user's own is 0. */
struct bundle_place {
    uint32_t file, line;
};

struct bundle_file {
    char *path, *identity;
    bool being_read;
};

/* Starts zeroed but for `search` and `warnings`. */
struct bundle {
    struct search search;
    struct notes *warnings;
    struct bundle_text text;
    struct bundle_place *places; /* of each line of the text */
    size_t line_count, line_capacity;
    struct bundle_file files[BUNDLE_MAX_FILES];
    size_t file_count, depth;
    json_t *array_typedefs; /* the set of those that ROS 2's generated IDL repeats in each file */
    char *message_name;     /* if the user's file is a .msg, the name of its type in the text */
    bool has_keylists;
};

/* Adds an IDL or .msg file, after those that it needs. A file that the bundle has already is not added again. */
bool bundle_add_file(struct bundle *bundle, const char *path, struct error *error);
bool bundle_is_reading(const struct bundle *bundle, const char *path);

/* The line has no line break. */
PRINTF_LIKE(3) void bundle_add_line(struct bundle *bundle, struct bundle_place place, const char *format, ...);

/* Puts "file:line" in front of the error, and returns false. */
bool bundle_blame(const struct bundle *bundle, struct bundle_place place, struct error *error);

/* The line of the user's own file that defines a struct or union of this unscoped name; 0 if none does. */
uint32_t bundle_find_definition(const struct bundle *bundle, const char *name);

void bundle_free(struct bundle *bundle);

void bundle_text_insert(struct bundle_text *text, size_t at, const char *bytes, size_t length);

/* Cuts the next line off `*rest`, in place. NULL after the last. */
static inline char *next_line(char **rest)
{
    return strsep(rest, "\n");
}

#define IDENTIFIER_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"
