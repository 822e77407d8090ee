/* What an item holds after a number of updates, worked out from the templates alone. */
#pragma once

#include "market/input/messages/templates.h"

/* For one thread. */
struct states {
    const struct templates *templates;
    size_t bound; /* on the encoded size of any template or state */
    struct content *known[MARKET_DOMAINS];
};

void states_open(struct states *states, const struct templates *templates);
void states_close(struct states *states);

/* The item's image after so many updates, with the three blank stamps that every image has. It is built on first use.
 * The domain must have templates. With `as_written` and no updates, repeated fields and orders stay as in the file. */
const struct content *states_after(struct states *states, enum market_domain domain, uint32_t updates, bool as_written);

/* NULL if the domain has none of that kind. */
static inline const struct content *template_at(const struct templates *templates, enum market_domain domain,
                                                enum template_kind kind, uint32_t cursor)
{
    const struct template_list *list = &templates->lists[domain][kind];
    return list->count ? &list->contents[cursor % (uint32_t)list->count] : NULL;
}

bool text_equals(struct text a, struct text b);

/* NULL if there is none. */
struct field *list_find(const struct field_list *list, int id);
struct order *content_find(const struct content *content, struct text key);
