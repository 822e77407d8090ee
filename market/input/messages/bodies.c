#include "market/input/messages/bodies.h"

#include "base/memory.h"
#include "base/number.h"
#include "market/input/messages/attributes.h"
#include "market/input/values/values.h"

enum { MAX_SET_ID = 15 };

struct body {
    const struct dictionary *dictionary;
    size_t data_bytes;
    struct error *error;
};

xmlNode *body_child(xmlNode *parent, const char *name, struct error *error)
{
    xml_foreach_child(child, parent)
        if (xml_is(child, name))
            return child;
    xml_refuse(parent, error, "<%s> has no <%s>\n  add one inside it", xml_name(parent), name);
    return NULL;
}

bool body_refuse_element(const xmlNode *node, const char *expected, struct error *error)
{
    return xml_refuse(node, error, "unknown element <%.60s> in <%.60s>\n  only %s may be there", xml_name(node),
                      xml_name(node->parent), expected);
}

static bool count_data(struct body *body, struct text text)
{
    body->data_bytes += ENTRY_BYTES + text.length;
    return body->data_bytes <= MAX_DATA_BYTES ||
           refuse(body->error, "the message passes %s of data here\n  remove fields or shorten their text",
                  size_label(MAX_DATA_BYTES).text);
}

static bool read_fields(struct body *body, xmlNode *node, struct field_list *list)
{
    struct error *error = body->error;
    int set = 0;
    if (!attribute_number(node, "setId", false, MAX_SET_ID, &set, error))
        return xml_blame(node, error);
    list->fields = allocate_scratch(xmlChildElementCount(node) * sizeof *list->fields);
    xml_foreach_child(entry, node) {
        if (!xml_is(entry, "fieldEntry"))
            return body_refuse_element(entry, "<fieldEntry>", error);
        if (list->count == MAX_FIELDS)
            return xml_refuse(entry, error, "more than %d fields in one list\n  remove some", MAX_FIELDS);
        struct field *field = &list->fields[list->count++];
        if (!attributes_to_field(entry, body->dictionary, field, error) || !count_data(body, value_text(field)))
            return xml_blame(entry, error);
    }
    return true;
}

static bool check_set(xmlNode *set, struct error *error)
{
    int unused = 0;
    if (!xml_is(set, "fieldSetDef"))
        return body_refuse_element(set, "<fieldSetDef>", error);
    if (!attribute_number(set, "setId", true, MAX_SET_ID, &unused, error))
        return xml_blame(set, error);
    xml_foreach_child(entry, set) {
        int16_t id;
        if (!xml_is(entry, "fieldSetDefEntry"))
            return body_refuse_element(entry, "<fieldSetDefEntry>", error);
        if (!attribute_field_id(entry, &id, error) ||
            !attribute_symbol(entry, "dataType", true, &set_types, &unused, error))
            return xml_blame(entry, error);
    }
    return true;
}

/* Set definitions only change how ETA encodes the same fields, so they are checked and dropped. */
static bool check_sets(xmlNode *sets, bool first, struct error *error)
{
    if (!first)
        return xml_refuse(sets, error, "a second <fieldSetDefs> in one map\n  put every <fieldSetDef> in the first");
    xml_foreach_child(set, sets)
        if (!check_set(set, error))
            return false;
    return true;
}

static bool read_order(struct body *body, xmlNode *node, struct order *order)
{
    struct error *error = body->error;
    int action = 0;
    char *key = attribute_require(node, "key", error);
    bool valid = key && value_copy_text(&order->key, "key", key, MAX_KEY_BYTES, error) &&
                 attribute_symbol(node, "action", true, &map_actions, &action, error) && count_data(body, order->key);
    xmlFree(key);
    if (!valid)
        return xml_blame(node, error);
    order->action = (enum order_action)action;
    xmlNode *fields = body_child(node, "fieldList", error);
    if (!fields || !read_fields(body, fields, &order->list))
        return false;
    if (order->action == ORDER_DELETE)
        field_list_free(&order->list);
    return true;
}

static bool read_map(struct body *body, xmlNode *node, struct content *content)
{
    size_t sets = 0;
    content->orders = allocate_scratch(xmlChildElementCount(node) * sizeof *content->orders);
    xml_foreach_child(child, node) {
        bool valid;
        if (xml_is(child, "fieldSetDefs"))
            valid = check_sets(child, sets++ == 0, body->error);
        else if (!xml_is(child, "mapEntry"))
            valid = body_refuse_element(child, "<fieldSetDefs> and <mapEntry>", body->error);
        else if (content->order_count == MAX_ORDERS)
            valid = xml_refuse(child, body->error, "more than %d entries in one map\n  remove some", MAX_ORDERS);
        else
            valid = read_order(body, child, &content->orders[content->order_count++]);
        if (!valid)
            return false;
    }
    return true;
}

bool body_read(struct content *content, xmlNode *message, enum market_domain domain,
               const struct dictionary *dictionary, struct error *error)
{
    struct body body = {.dictionary = dictionary, .error = error};
    xmlNode *data = body_child(message, "dataBody", error);
    if (!data)
        return false;
    xmlNode *node = body_child(data, domain == MARKET_PRICE ? "fieldList" : "map", error);
    if (!node)
        return false;
    return domain == MARKET_PRICE ? read_fields(&body, node, &content->list) : read_map(&body, node, content);
}
