#include "market/states.h"

#include "base/memory.h"
#include "market/wire/codec.h"

#include <stdlib.h>

/* From the second round of updates on, an item's states repeat. So there is one for each update of two rounds, one for
 * no updates, and one for the refresh as written. */
static size_t state_count(const struct templates *templates, enum market_domain domain)
{
    return 2 * templates->lists[domain][TEMPLATE_UPDATE].count + 2;
}

void states_open(struct states *states, const struct templates *templates)
{
    *states = (struct states){templates, 3 * (size_t)FIELD_HEAD};
    for (enum market_domain domain = 0; domain < MARKET_DOMAINS; domain++) {
        states->known[domain] = allocate_scratch(state_count(templates, domain) * sizeof(struct content));
        for (enum template_kind kind = 0; kind < TEMPLATE_KINDS; kind++)
            for (size_t i = 0; i < templates->lists[domain][kind].count; i++)
                states->bound += encode_bound(&templates->lists[domain][kind].contents[i]);
    }
}

void states_close(struct states *states)
{
    for (enum market_domain domain = 0; domain < MARKET_DOMAINS; domain++) {
        for (size_t i = 0; i < state_count(states->templates, domain); i++) {
            struct content *state = &states->known[domain][i];
            for (size_t order = 0; order < state->order_count; order++)
                free(state->orders[order].list.fields);
            free(state->orders);
            free(state->list.fields);
        }
        free(states->known[domain]);
    }
}

bool text_equals(struct text a, struct text b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.bytes, b.bytes, a.length) == 0);
}

struct field *list_find(const struct field_list *list, int id)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->fields[i].id == id)
            return &list->fields[i];
    return NULL;
}

struct order *content_find(const struct content *content, struct text key)
{
    for (size_t i = 0; i < content->order_count; i++)
        if (text_equals(content->orders[i].key, key))
            return &content->orders[i];
    return NULL;
}

static void apply_list(struct field_list *list, const struct field_list *change, bool merges)
{
    list->fields = grow(list->fields, &(size_t){0}, list->count + change->count, sizeof *list->fields);
    for (size_t i = 0; i < change->count; i++) {
        struct field *known = merges ? list_find(list, change->fields[i].id) : NULL;
        if (!known)
            known = &list->fields[list->count++];
        *known = change->fields[i];
    }
}

static void apply(struct content *state, const struct content *change, bool merges)
{
    apply_list(&state->list, &change->list, merges);
    state->orders = grow(state->orders, &(size_t){0}, state->order_count + change->order_count, sizeof *state->orders);
    for (size_t i = 0; i < change->order_count; i++) {
        const struct order *entry = &change->orders[i];
        struct order *known = merges ? content_find(state, entry->key) : NULL;
        if (known && entry->action != ORDER_UPDATE) {
            free(known->list.fields);
            memmove(known, known + 1, (size_t)(state->orders + --state->order_count - known) * sizeof *known);
            known = NULL;
        }
        if (merges && entry->action == ORDER_DELETE)
            continue;
        if (!known) {
            known = &state->orders[state->order_count++];
            *known = (struct order){merges ? ORDER_ADD : entry->action, entry->key};
        }
        apply_list(&known->list, &entry->list, merges);
    }
}

const struct content *states_after(struct states *states, enum market_domain domain, uint32_t updates, bool as_written)
{
    static struct field stamps[] = {
        {STAMP_UPDATE, FIELD_UINT, true}, {STAMP_POST, FIELD_UINT, true}, {STAMP_GENERIC, FIELD_UINT, true}};
    const struct templates *templates = states->templates;
    uint32_t round = (uint32_t)templates->lists[domain][TEMPLATE_UPDATE].count;
    if (updates > 2 * round)
        updates = round ? round + 1 + (updates - 1) % round : 0;
    bool merges = updates > 0 || !as_written;
    struct content *state = &states->known[domain][merges ? 1 + updates : 0];
    if (state->list.count > 0)
        return state;
    apply(state, template_at(templates, domain, TEMPLATE_REFRESH, 0), merges);
    apply_list(&state->list, &(struct field_list){stamps, 3}, merges);
    for (uint32_t i = 0; i < updates; i++)
        apply(state, template_at(templates, domain, TEMPLATE_UPDATE, i), true);
    return state;
}
