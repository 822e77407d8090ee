#include "market/input/describe.h"

#include "base/io/json_keys.h"
#include "base/memory.h"
#include "market/input/dictionary/definitions.h"
#include "market/input/values/symbols.h"

/* The length of the UTF-8 character that starts here, or 0 if none does. */
static size_t character_length(const uint8_t *bytes, size_t left)
{
    if (*bytes < 0x80)
        return 1;
    size_t length = 2;
    if (*bytes >= 0xf0)
        length = 4;
    else if (*bytes >= 0xe0)
        length = 3;
    json_t *valid = length <= left ? json_stringn((const char *)bytes, length) : NULL;
    length = valid ? length : 0;
    json_decref(valid);
    return length;
}

/* A dictionary cannot declare its encoding, so each byte that is not UTF-8 is shown as Latin-1. */
static json_t *bytes_to_json(struct text text)
{
    char *utf8 = allocate_scratch(2 * (size_t)text.length), *to = utf8;
    for (size_t i = 0; i < text.length;) {
        size_t length = character_length(text.bytes + i, text.length - i);
        to = mempcpy(to, text.bytes + i, length);
        i += length;
        if (length == 0) {
            *to++ = (char)(0xc0 | text.bytes[i] >> 6);
            *to++ = (char)(text.bytes[i++] & 0xbf);
        }
    }
    json_t *string = json_stringn(utf8, (size_t)(to - utf8));
    free(utf8);
    return string;
}

static void put_known(json_t *object, const char *key, const char *text)
{
    if (text)
        json_object_set_new(object, key, bytes_to_json((struct text){(const uint8_t *)text, (uint32_t)strlen(text)}));
}

static void put_parts(json_t *object, const struct field *field)
{
    if (field->type == FIELD_REAL && field->real.scale < REAL_INFINITY) {
        json_object_set_new(object, "mantissa", json_integer(field->real.mantissa));
        if (field->real.scale < REAL_FRACTION)
            json_object_set_new(object, "exponent", json_integer(field->real.scale));
        else
            json_put_count(object, "denominator", 1U << (field->real.scale - REAL_FRACTION));
    } else if (field->type == FIELD_QOS) {
        json_put_count(object, "timeliness", field->qos.timeliness);
        json_put_count(object, "rate", field->qos.rate);
        json_put_count(object, "time_info", field->qos.time_info);
        json_put_count(object, "rate_info", field->qos.rate_info);
    } else if (field->type == FIELD_STATE) {
        json_put_count(object, "stream_state", field->state.stream);
        json_put_count(object, "data_state", field->state.data);
        json_put_count(object, "code", field->state.code);
        json_object_set_new(object, "text", bytes_to_json(field->state.text));
    }
}

static json_t *field_to_json(const struct field *field, const struct dictionary *dictionary)
{
    json_t *object = json_pack("{si}", "id", field->id);
    put_known(object, "name", dictionary_field_name(dictionary, field->id));
    json_put_text(object, "type", field_type_name(field->type));
    json_object_set_new(object, "blank", json_boolean(field->blank));
    if (field->blank) {
        json_object_set_new(object, "value", json_null());
        return object;
    }
    json_object_set_new(object, "value",
                        field_type_is_text(field->type) ? bytes_to_json(field->text)
                                                        : json_text(field_label(field).text));
    put_parts(object, field);
    if (field->type == FIELD_ENUM)
        put_known(object, "display", dictionary_display(dictionary, field->id, (unsigned)field->natural));
    return object;
}

static json_t *fields_to_json(const struct field_list *list, const struct dictionary *dictionary)
{
    json_t *fields = json_array();
    for (size_t i = 0; i < list->count; i++)
        json_array_append_new(fields, field_to_json(&list->fields[i], dictionary));
    return fields;
}

static json_t *template_to_json(const struct content *content, enum market_domain domain, enum template_kind kind,
                                const struct dictionary *dictionary)
{
    static const char *const actions[] = {[ORDER_UPDATE] = "update", [ORDER_ADD] = "add", [ORDER_DELETE] = "delete"};
    json_t *object = json_pack("{ss ss so}", "type", template_kind_name(kind), "domain", domain_name(domain), "fields",
                               fields_to_json(&content->list, dictionary));
    if (domain == MARKET_BY_ORDER)
        json_object_set_new(object, "entries", json_array());
    for (size_t i = 0; i < content->order_count; i++) {
        const struct order *order = &content->orders[i];
        json_t *fields = fields_to_json(&order->list, dictionary);
        json_array_extend(json_object_get(object, "fields"), fields);
        json_array_append_new(json_object_get(object, "entries"),
                              json_pack("{so ss so}", "key", bytes_to_json(order->key), "action",
                                        actions[order->action], "fields", fields));
    }
    return object;
}

json_t *templates_to_json(const struct templates *templates, const struct dictionary *dictionary)
{
    json_t *all = json_array();
    for (enum market_domain domain = 0; domain < MARKET_DOMAINS; domain++) {
        for (enum template_kind kind = 0; kind < TEMPLATE_KINDS; kind++) {
            const struct template_list *list = &templates->lists[domain][kind];
            for (size_t i = 0; i < list->count; i++)
                json_array_append_new(all, template_to_json(&list->contents[i], domain, kind, dictionary));
        }
    }
    return json_pack("{ss so}", "kind", "messages", "templates", all);
}

json_t *items_to_json(const struct item_list *list)
{
    json_int_t post = 0, generic = 0, snapshot = 0, domains[MARKET_DOMAINS] = {0};
    for (size_t i = 0; i < list->count; i++) {
        post += list->items[i].post;
        generic += list->items[i].generic;
        snapshot += list->items[i].snapshot;
        domains[list->items[i].domain]++;
    }
    json_t *document = json_pack("{ss sI sI sI sI s{}}", "kind", "items", "count", (json_int_t)list->count, "post",
                                 post, "generic", generic, "snapshot", snapshot, "domains");
    for (enum market_domain domain = 0; domain < MARKET_DOMAINS; domain++)
        json_object_set_new(json_object_get(document, "domains"), domain_name(domain), json_integer(domains[domain]));
    if (list->count > 0) {
        json_object_set_new(document, "first", bytes_to_json(item_name(list, 0)));
        json_object_set_new(document, "last", bytes_to_json(item_name(list, list->count - 1)));
    }
    return document;
}

static json_t *start_document(const char *kind, size_t count, const struct row_file *file, const char *list)
{
    json_t *document = json_pack("{ss sI s{} s[]}", "kind", kind, "count", (json_int_t)count, "tags", list);
    for (size_t i = 0; file->tag_names[i]; i++)
        put_known(json_object_get(document, "tags"), file->tag_names[i], file->tags[i]);
    return document;
}

static json_t *append_named(json_t *array, int id, const char *name)
{
    json_t *object = json_pack("{si}", "id", id);
    put_known(object, "name", name);
    json_array_append_new(array, object);
    return object;
}

json_t *definitions_to_json(const struct dictionary *dictionary)
{
    json_t *document = start_document("dictionary", dictionary->definition_count, &dictionary->fields_file, "fields");
    for (size_t i = 0; i < dictionary->definition_count; i++) {
        const struct definition *definition = &dictionary->definitions[i];
        json_t *field = append_named(json_object_get(document, "fields"), definition->id, definition->name);
        put_known(field, "long_name", definition->long_name);
        json_put_text(field, "type", definition->type_name);
        size_t entry = dictionary->table_of[(uint16_t)definition->id];
        if (entry)
            json_put_count(field, "enum_values", dictionary->tables[entry - 1].value_count);
    }
    return document;
}

static json_t *table_to_json(const struct dictionary *dictionary, const struct enum_table *table)
{
    json_t *object = json_pack("{s[] s[]}", "fields", "values");
    for (size_t i = 0; i < table->reference_count; i++) {
        const struct enum_reference *reference = &dictionary->references[table->first_reference + i];
        append_named(json_object_get(object, "fields"), reference->id, reference->name);
    }
    for (size_t i = 0; i < table->value_count; i++) {
        const struct enum_value *value = &dictionary->values[table->first_value + i];
        json_t *row = json_pack("{si}", "value", value->value);
        put_known(row, "display", value->display);
        put_known(row, "meaning", value->meaning);
        json_array_append_new(json_object_get(object, "values"), row);
    }
    return object;
}

json_t *enum_tables_to_json(const struct dictionary *dictionary)
{
    json_t *document = start_document("enum-types", dictionary->table_count, &dictionary->enums_file, "tables");
    for (size_t i = 0; i < dictionary->table_count; i++)
        json_array_append_new(json_object_get(document, "tables"), table_to_json(dictionary, &dictionary->tables[i]));
    return document;
}
