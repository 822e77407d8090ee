#include "base/notes.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void notes_add(struct notes *notes, const char *format, ...)
{
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < notes->count; i++)
        if (text_is(notes->lines[i], line))
            return;
    char **lines = reallocarray(notes->lines, notes->count + 1, sizeof *lines);
    if (!lines)
        return;
    notes->lines = lines;
    lines[notes->count] = strdup(line);
    notes->count += lines[notes->count] != NULL;
}

void notes_free(struct notes *notes)
{
    for (size_t i = 0; i < notes->count; i++)
        free(notes->lines[i]);
    free(notes->lines);
    *notes = (struct notes){0};
}
