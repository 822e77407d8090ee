#include "results/table/arena.h"

#include "base/memory.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>

void *arena_array(struct arena *arena, size_t count, size_t element_size)
{
    arena->blocks = grow(arena->blocks, &arena->capacity, arena->count + 1, sizeof *arena->blocks);
    void *block = allocate_scratch(count * element_size + 1);
    arena->blocks[arena->count++] = block;
    return block;
}

const char *say(struct arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length <= 0)
        return "";
    char *text = arena_array(arena, (size_t)length + 1, 1);
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

const char *join(struct arena *arena, const char *first, const char *separator, const char *second)
{
    if (!first[0])
        return second;
    if (!second[0])
        return first;
    return say(arena, "%s%s%s", first, separator, second);
}

const char *capitalized(struct arena *arena, const char *text)
{
    return text[0] ? say(arena, "%c%s", toupper((unsigned char)text[0]), text + 1) : text;
}

void arena_free(struct arena *arena)
{
    for (size_t i = 0; i < arena->count; i++)
        free(arena->blocks[i]);
    free(arena->blocks);
    *arena = (struct arena){0};
}
