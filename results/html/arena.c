#include "results/html/arena.h"

#include "base/memory.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>

void *pool_array(struct pool *pool, size_t count, size_t element_size)
{
    pool->blocks = grow(pool->blocks, &pool->capacity, pool->count + 1, sizeof *pool->blocks);
    return pool->blocks[pool->count++] = allocate_scratch(count * element_size + 1);
}

const char *say(struct pool *pool, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length <= 0)
        return "";
    char *text = pool_array(pool, (size_t)length + 1, 1);
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

const char *join(struct pool *pool, const char *first, const char *separator, const char *second)
{
    return !first[0] ? second : !second[0] ? first : say(pool, "%s%s%s", first, separator, second);
}

const char *capitalized(struct pool *pool, const char *text)
{
    return text[0] ? say(pool, "%c%s", toupper((unsigned char)text[0]), text + 1) : text;
}

void pool_free(struct pool *pool)
{
    for (size_t i = 0; i < pool->count; i++)
        free(pool->blocks[i]);
    free(pool->blocks);
}
