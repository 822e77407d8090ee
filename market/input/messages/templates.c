#include "market/input/messages/templates.h"

#include "base/memory.h"
#include "market/input/messages/bodies.h"
#include "market/input/messages/builtin.h"
#include "market/input/values/values.h"

#include <stdlib.h>

static const char *const list_elements[MARKET_DOMAINS] = {"marketPriceMsgList", "marketByOrderMsgList"};
static const char *const message_elements[TEMPLATE_KINDS] = {"refreshMsg", "updateMsg", "postMsg", "genMsg"};

/* `count` if the element is none of them. */
static size_t index_of(const xmlNode *node, const char *const *names, size_t count)
{
    size_t index = 0;
    while (index < count && !xml_is(node, names[index]))
        index++;
    return index;
}

static void free_lists(struct template_list *lists)
{
    for (struct template_list *list = lists; list < lists + TEMPLATE_KINDS; list++) {
        for (size_t i = 0; i < list->count; i++)
            content_free(&list->contents[i]);
        free(list->contents);
        *list = (struct template_list){0};
    }
}

static bool read_domain(struct template_list *lists, xmlNode *node, enum market_domain domain,
                        const struct dictionary *dictionary, struct error *error)
{
    size_t capacities[TEMPLATE_KINDS] = {0};
    free_lists(lists); /* a second list replaces the first */
    xml_foreach_child(message, node) {
        size_t kind = index_of(message, message_elements, TEMPLATE_KINDS);
        if (kind == TEMPLATE_KINDS)
            return body_refuse_element(message, "<refreshMsg>, <updateMsg>, <postMsg> and <genMsg>", error);
        struct template_list *list = &lists[kind];
        if (kind == TEMPLATE_REFRESH && list->count > 0) {
            if (domain == MARKET_PRICE)
                return xml_refuse(message, error, "a second <refreshMsg>\n  keep only one");
            content_free(&list->contents[--list->count]); /* the vendor's tools take a book's last one */
        }
        list->contents = grow(list->contents, &capacities[kind], list->count + 1, sizeof *list->contents);
        list->contents[list->count] = (struct content){0};
        xmlNode *holder = kind == TEMPLATE_POST ? body_child(message, "updateMsg", error) : message;
        if (!holder || !body_read(&list->contents[list->count++], holder, domain, dictionary, error))
            return false;
    }
    return body_child(node, message_elements[TEMPLATE_REFRESH], error) != NULL;
}

static bool read_root(struct templates *templates, xmlNode *root, const struct dictionary *dictionary,
                      struct error *error)
{
    const char *expected = "<marketPriceMsgList> and <marketByOrderMsgList>";
    if (!xmlFirstElementChild(root))
        return xml_refuse(root, error, "<%.60s> holds no message list\n  add one of %s", xml_name(root), expected);
    xml_foreach_child(list, root) {
        size_t domain = index_of(list, list_elements, MARKET_DOMAINS);
        if (domain == MARKET_DOMAINS)
            return body_refuse_element(list, expected, error);
        if (!read_domain(templates->lists[domain], list, (enum market_domain)domain, dictionary, error))
            return false;
    }
    return true;
}

bool templates_read(struct templates *templates, struct input_stream *stream, const struct dictionary *dictionary,
                    struct error *error)
{
    xmlDoc *document = xml_read_stream(stream, error);
    bool valid = document && read_root(templates, xmlDocGetRootElement(document), dictionary, error);
    xmlFreeDoc(document);
    return valid;
}

bool templates_load(struct templates *templates, const char *path, const struct dictionary *dictionary,
                    struct error *error)
{
    if (!path)
        return builtin_templates(templates, error);
    struct input_stream stream;
    bool loaded = input_open(&stream, path, error) && templates_read(templates, &stream, dictionary, error);
    input_close(&stream);
    return loaded;
}

void templates_free(struct templates *templates)
{
    for (int domain = 0; domain < MARKET_DOMAINS; domain++)
        free_lists(templates->lists[domain]);
}
