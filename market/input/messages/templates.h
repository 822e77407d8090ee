/* The messages that a market test sends, from a file in the ETA PerfTools' MsgData.xml grammar or built in. */
#pragma once

#include "base/error.h"
#include "base/io/input.h"
#include "market/content.h"
#include "market/input/dictionary/dictionary.h"

enum template_kind { TEMPLATE_REFRESH, TEMPLATE_UPDATE, TEMPLATE_POST, TEMPLATE_GENERIC, TEMPLATE_KINDS };

/* In the order of the file. */
struct template_list {
    struct content *contents;
    size_t count;
};

/* Starts zeroed. A domain that the file has, has exactly one refresh; one that it lacks has no template at all. */
struct templates {
    struct template_list lists[MARKET_DOMAINS][TEMPLATE_KINDS];
};

/* A NULL path gives the built-in templates. The dictionary may be NULL. Free them whatever the outcome. */
bool templates_load(struct templates *templates, const char *path, const struct dictionary *dictionary,
                    struct error *error);
bool templates_read(struct templates *templates, struct input_stream *stream, const struct dictionary *dictionary,
                    struct error *error);
void templates_free(struct templates *templates);

static inline const char *template_kind_name(enum template_kind kind)
{
    return (const char *const[]){"refresh", "update", "post", "generic"}[kind];
}
