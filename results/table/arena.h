/* Memory for many small texts that are freed together, such as the cells of a table. */
#pragma once

#include "base/text.h"

/* Starts zeroed. */
struct arena {
    void **blocks;
    size_t count, capacity;
};

/* Zeroed. */
void *arena_array(struct arena *arena, size_t count, size_t element_size);

/* As sprintf. The text is never cut short, so a long label cannot end in half a character. */
PRINTF_LIKE(2) const char *say(struct arena *arena, const char *format, ...);

/* The separator is left out if either text is empty. */
const char *join(struct arena *arena, const char *first, const char *separator, const char *second);

const char *capitalized(struct arena *arena, const char *text);

/* Leaves it empty, and ready for use. */
void arena_free(struct arena *arena);
