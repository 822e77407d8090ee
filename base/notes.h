/* A list of warnings, each kept once. */
#pragma once

#include "base/error.h"

#include <stddef.h>

/* Starts zeroed. */
struct notes {
    char **lines;
    size_t count;
};

PRINTF_LIKE(2) void notes_add(struct notes *notes, const char *format, ...);
void notes_free(struct notes *notes);
