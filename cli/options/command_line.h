/* A growing argv. */
#pragma once

#include "base/text.h"

/* Starts zeroed. */
struct command_line {
    char **words; /* ends with NULL */
    size_t count;
};

PRINTF_LIKE(2) void command_line_add(struct command_line *line, const char *format, ...);
void command_line_free(struct command_line *line);

/* For a POSIX shell. The caller frees the text. */
char *command_line_quote(const struct command_line *line);
