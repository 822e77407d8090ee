#include "market/input/items.h"

#include "base/io/xml.h"
#include "base/memory.h"

#include <stdlib.h>

struct loader {
    struct item_list *list;
    size_t wanted, seen, item_capacity, name_capacity, name_bytes;
};

static void append(struct loader *loader, struct item item, const char *name, size_t length)
{
    struct item_list *list = loader->list;
    list->items = grow(list->items, &loader->item_capacity, list->count + 1, sizeof item);
    list->names = grow(list->names, &loader->name_capacity, loader->name_bytes + length, 1);
    item.name_at = (uint32_t)loader->name_bytes;
    item.name_length = (uint8_t)length;
    memcpy(list->names + item.name_at, name, length);
    loader->name_bytes += length;
    list->items[list->count++] = item;
}

/* Leaves the flag alone if the attribute is missing. */
static bool read_flag(const struct xml_tag *tag, const char *name, bool *flag, struct error *error)
{
    struct label value;
    if (xml_tag_attribute(tag, name, value.text, sizeof value.text) < 0)
        return true;
    *flag = text_is(value.text, "true");
    return *flag || text_is(value.text, "false") ||
           refuse(error, "%s is '%s'\n  write exactly true or false", name, value.text);
}

static bool read_domain(const struct xml_tag *tag, uint8_t *domain, struct error *error)
{
    const char *cure = "write domain=\"MarketPrice\" or domain=\"MarketByOrder\"";
    struct label value;
    if (xml_tag_attribute(tag, "domain", value.text, sizeof value.text) < 0)
        return refuse(error, "<item> has no domain\n  %s", cure);
    for (*domain = 0; *domain < MARKET_DOMAINS; ++*domain)
        if (text_is(value.text, domain_name(*domain)))
            return true;
    return refuse(error, "unknown domain '%s'\n  %s", value.text, cure);
}

static bool read_item(struct loader *loader, const struct xml_tag *tag, struct error *error)
{
    uint8_t domain;
    bool post = false, generic = false, snapshot = false;
    /* ETA's manual says genMsg, but its tools read generic. So generic wins if both are given. */
    if (!read_domain(tag, &domain, error) || !read_flag(tag, "post", &post, error) ||
        !read_flag(tag, "genMsg", &generic, error) || !read_flag(tag, "generic", &generic, error) ||
        !read_flag(tag, "snapshot", &snapshot, error))
        return false;
    if (snapshot && (post || generic))
        return refuse(error, "a snapshot item has no open stream for %s messages\n  remove one of the two flags",
                      post ? "post" : "generic");
    char name[MAX_NAME_BYTES + 1];
    long length = xml_tag_attribute(tag, "name", name, sizeof name);
    if (length < 0)
        return refuse(error, "<item> has no name\n  add name=\"...\"");
    if (length > MAX_NAME_BYTES)
        return refuse(error, "the name has %ld bytes\n  shorten it to %d", length, MAX_NAME_BYTES);
    struct item item = {.domain = domain, .post = post, .generic = generic, .snapshot = snapshot};
    append(loader, item, name, (size_t)length);
    return true;
}

static bool visit(void *context, const struct xml_tag *tag, struct error *error)
{
    struct loader *loader = context;
    if (tag->depth == 0)
        return text_is(tag->name, "itemList") ||
               refuse(error, "the root is <%.60s>\n  an item list's root is <itemList>", tag->name);
    if (tag->depth > 1)
        return refuse(error, "<%.60s> is inside an <item>\n  close each item at once: <item ... />", tag->name);
    if (!text_is(tag->name, "item"))
        return refuse(error, "unknown element <%.60s> in <itemList>\n  only <item> may be there", tag->name);
    if (++loader->seen > MAX_ITEMS)
        return refuse(error, "more than %d items\n  shorten the list", MAX_ITEMS);
    bool enough = loader->wanted > 0 && loader->list->count == loader->wanted;
    return enough || read_item(loader, tag, error);
}

bool items_read(struct item_list *list, struct input_stream *stream, size_t most, struct error *error)
{
    return xml_scan(stream, visit, &(struct loader){.list = list, .wanted = most}, error);
}

bool items_load(struct item_list *list, const char *path, size_t least, size_t most, struct error *error)
{
    struct input_stream stream;
    bool loaded = input_open(&stream, path, error) && items_read(list, &stream, most, error);
    input_close(&stream);
    if (!loaded || list->count >= least)
        return loaded;
    return refuse(error, "%s has %zu item%s, fewer than the %zu asked for\n  ask for fewer, or add items to it", path,
                  list->count, plural(list->count), most);
}

void items_make(struct item_list *list, size_t count, enum market_domain domain)
{
    struct loader loader = {.list = list};
    struct item item = {.domain = (uint8_t)domain, .post = true, .generic = true};
    for (size_t i = 0; i < count; i++) {
        struct label name;
        TEXT_FORMAT(name.text, "ITEM%zu", i + 1);
        append(&loader, item, name.text, strlen(name.text));
    }
}

void items_free(struct item_list *list)
{
    free(list->items);
    free(list->names);
    *list = (struct item_list){0};
}
