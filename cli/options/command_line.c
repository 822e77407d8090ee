#include "cli/options/command_line.h"

#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void command_line_add(struct command_line *line, const char *format, ...)
{
    char **words = allocate((line->count + 2) * sizeof *words);
    if (line->words)
        memcpy(words, line->words, line->count * sizeof *words);
    free(line->words);
    line->words = words;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&words[line->count++], format, arguments) < 0)
        abort();
    va_end(arguments);
}

void command_line_free(struct command_line *line)
{
    for (size_t i = 0; i < line->count; i++)
        free(line->words[i]);
    free(line->words);
}

char *command_line_quote(const struct command_line *line)
{
    size_t room = 1;
    for (size_t i = 0; i < line->count; i++)
        room += 4 * strlen(line->words[i]) + 3;
    char *text = allocate_scratch(room), *to = text;
    for (size_t i = 0; i < line->count; i++) {
        const char *word = line->words[i];
        bool plain =
            word[0] && !word[strspn(word, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=:,./%@")];
        to = stpcpy(stpcpy(to, i ? " " : ""), plain ? "" : "'");
        for (; *word; word++)
            to = *word == '\'' ? stpcpy(to, "'\\''") : mempcpy(to, word, 1);
        to = stpcpy(to, plain ? "" : "'");
    }
    return text;
}
