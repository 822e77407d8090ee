/* Run by the build: prints the JSON Schema of a result, from the tables of fields, layouts and options. */
#include "base/text.h"
#include "cli/options/options.h"
#include "results/model/layout.h"

#include <stdio.h>

static json_t *refer(const char *name)
{
    return json_pack("{so}", "$ref", json_sprintf("#/$defs/%s", name));
}

static json_t *of_type(const char *type)
{
    return json_pack("{ss}", "type", type);
}

static json_t *list_of(json_t *items)
{
    return json_pack("{ss so}", "type", "array", "items", items);
}

static json_t *map_of(json_t *values)
{
    return json_pack("{ss so}", "type", "object", "additionalProperties", values);
}

static json_t *or_null(json_t *schema)
{
    return json_pack("{s[oo]}", "anyOf", schema, of_type("null"));
}

static json_t *define(json_t *definitions, const struct layout *layout);

static json_t *describe_entry(json_t *definitions, const struct members *members)
{
    return members->inside ? define(definitions, members->inside) : of_type("object");
}

static json_t *describe_kind(json_t *definitions, enum value_kind kind, const struct members *members)
{
    switch (kind) {
    case HOLDS_COUNT:
        return json_pack("{ss si}", "type", "integer", "minimum", 0);
    case HOLDS_AMOUNT:
        return json_pack("{ss si}", "type", "number", "minimum", 0);
    case HOLDS_SIGNED:
        return of_type("number");
    case HOLDS_FLAG:
        return of_type("boolean");
    case HOLDS_TEXT:
        return of_type("string");
    case HOLDS_OBJECT:
        return describe_entry(definitions, members);
    case HOLDS_LIST:
        return list_of(describe_entry(definitions, members));
    case HOLDS_MAP: /* in a map, it is the entries that may be null */
        if (members->presence & MEMBER_NULLABLE)
            return map_of(or_null(describe_entry(definitions, members)));
        return map_of(describe_entry(definitions, members));
    case HOLDS_COUNT_LIST:
        return list_of(describe_kind(definitions, HOLDS_COUNT, members));
    case HOLDS_TEXT_LIST:
        return list_of(of_type("string"));
    case HOLDS_TEXT_MAP:
        return map_of(of_type("string"));
    case HOLDS_ANYTHING:
        break;
    }
    return json_object();
}

static json_t *describe_field(json_t *definitions, const struct result_field *field, const struct members *members)
{
    json_t *schema = field == FIELD_CONFIG ? refer("config") : describe_kind(definitions, field->kind, members);
    if (field == FIELD_RESULTS) /* each is a whole result */
        json_object_set_new(schema, "items", json_pack("{ss}", "$ref", "#"));
    if ((members->presence & MEMBER_NULLABLE) && field->kind != HOLDS_MAP)
        schema = or_null(schema);
    json_put_text(schema, "description", field->meaning);
    if (field->unit[0])
        json_put_text(schema, "unit", field->unit);
    return schema;
}

/* `required` is an object, so that a key that is mentioned twice is listed once. */
static void add_members(json_t *definitions, const struct layout *layout, json_t *properties, json_t *required)
{
    for (const struct members *members = layout->members; !members_are_end(members); members++) {
        if (!members->fields) {
            add_members(definitions, members->inside, properties, required);
            continue;
        }
        for (const struct result_field *const *field = members->fields; *field; field++) {
            const char *key = (*field)->key;
            if (members->applies && json_object_get(properties, key))
                continue; /* the earlier mention holds in every case */
            json_object_set_new(properties, key, describe_field(definitions, *field, members));
            if ((members->presence & MEMBER_NEEDED) && !members->applies)
                json_object_set_new(required, key, json_true());
        }
    }
}

/* Adds the layout to the definitions unless it is there, and returns a reference to it. */
static json_t *define(json_t *definitions, const struct layout *layout)
{
    if (json_object_get(definitions, layout->name))
        return refer(layout->name);
    json_t *properties = json_object(), *required = json_object(), *keys = json_array(), *unused;
    json_object_set_new(definitions, layout->name,
                        json_pack("{ss so so}", "type", "object", "required", keys, "properties", properties));
    add_members(definitions, layout, properties, required);
    const char *key;
    json_object_foreach(required, key, unused)
        json_array_append_new(keys, json_string(key));
    json_decref(required);
    return refer(layout->name);
}

/* A number can be a word such as "max", and an option that was not given is null. */
static json_t *types_of_option(const struct option *option)
{
    if (option->type == TYPE_FLAG)
        return json_string("boolean");
    if (option->type == TYPE_NUMBER)
        return json_pack("[sss]", "number", "string", "null");
    if (option->type == TYPE_NUMBERS)
        return json_pack("[sss]", "array", "number", "string");
    if (option_repeats(option))
        return json_pack("[sss]", "array", "string", "null");
    return json_pack("[ss]", "string", "null");
}

static json_t *describe_options(void)
{
    json_t *properties = json_object();
    for (const struct option *option = options; option < options + OPTION_COUNT; option++) {
        if (!option->help)
            continue;
        struct label key;
        TEXT_COPY(key.text, option->name);
        for (char *dash = strchr(key.text, '-'); dash; dash = strchr(dash, '-'))
            *dash = '_';
        json_t *schema = json_pack("{so ss}", "type", types_of_option(option), "description", option->help);
        json_t *namesake = json_object_get(properties, key.text); /* another command's option */
        if (namesake)
            schema = json_pack("{s[Oo]}", "anyOf", namesake, schema);
        json_object_set_new(properties, key.text, schema);
    }
    return properties;
}

static bool check_config_fields(const json_t *option_keys)
{
    static const struct result_field *const fields[] = {
#define FIELD(name, ...) name,
#include "results/model/field_table.h"
    };
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (!fields[i]->meaning && !json_object_get(option_keys, fields[i]->key)) {
            fprintf(stderr, "schema: field_table.h has the config key %s, which is no option\n", fields[i]->key);
            return false;
        }
    }
    return true;
}

int main(void)
{
    json_t *option_keys = describe_options(), *tests = json_array(), *cases = json_array();
    json_t *definitions = json_pack("{s{ss so}}", "config", "type", "object", "properties", option_keys);
    const char *test = FIELD_TEST->key;
    for (const struct layout *const *layout = result_layouts; *layout; layout++) {
        json_array_append_new(tests, json_string((*layout)->name));
        json_array_append_new(cases, json_pack("{s{s{s{ss}}} so}", "if", "properties", test, "const", (*layout)->name,
                                               "then", define(definitions, *layout)));
    }
    json_t *schema =
        json_pack("{ss ss ss s[s] s{s{so}} so so}", "$schema", "https://json-schema.org/draft/2020-12/schema", "title",
                  "A result of ddsweep", "type", "object", "required", test, "properties", test, "enum", tests, "allOf",
                  cases, "$defs", definitions);
    bool ok = check_config_fields(option_keys) && json_dumpf(schema, stdout, JSON_INDENT(2)) == 0 && puts("") >= 0;
    json_decref(schema);
    return ok && fflush(stdout) == 0 ? EXIT_OK : EXIT_FAILED;
}
