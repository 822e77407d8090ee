/* The items of a market test, from a file in the ETA PerfTools' item-list grammar or built in. */
#pragma once

#include "base/error.h"
#include "base/io/input.h"
#include "market/content.h"

enum { MAX_ITEMS = 10000000, MAX_NAME_BYTES = 255 };

struct item {
    uint32_t name_at; /* in the list's names */
    uint8_t name_length;
    uint8_t domain;
    bool post : 1, generic : 1, snapshot : 1;
};

/* Starts zeroed. */
struct item_list {
    struct item *items;
    size_t count;
    uint8_t *names;
};

/* Keeps the file's first `most` items, or with 0 all, and refuses a file that has fewer than `least`. Free the list
 * whatever the outcome. */
bool items_load(struct item_list *list, const char *path, size_t least, size_t most, struct error *error);
bool items_read(struct item_list *list, struct input_stream *stream, size_t most, struct error *error);

/* ITEM1, ITEM2 and so on, all streaming, and all open to posts and generic messages. */
void items_make(struct item_list *list, size_t count, enum market_domain domain);
void items_free(struct item_list *list);

static inline struct text item_name(const struct item_list *list, size_t index)
{
    return (struct text){list->names + list->items[index].name_at, list->items[index].name_length};
}
