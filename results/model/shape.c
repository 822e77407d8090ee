#include "results/model/shape.h"

#include "base/text.h"
#include "results/model/layout.h"

#include <math.h>

struct walk {
    enum shape_demand demand;
    char path[256]; /* of the value in hand, such as .rows[2].latency_ns */
    struct error *error;
};

static bool is_of_kind(const json_t *value, enum value_kind kind)
{
    double number = json_number_value(value);
    bool is_number = json_is_number(value) && fabs(number) <= 1e18;
    switch (kind) {
    case HOLDS_COUNT:
        return is_number && number >= 0 && number == floor(number);
    case HOLDS_AMOUNT:
        return is_number && number >= 0;
    case HOLDS_SIGNED:
        return is_number;
    case HOLDS_OBJECT:
    case HOLDS_MAP:
        return json_is_object(value);
    case HOLDS_LIST:
    case HOLDS_COUNT_LIST:
        return json_is_array(value);
    default: /* only figures, and what holds them, are checked */
        return true;
    }
}

static bool refuse_value(const struct walk *walk, const json_t *value, enum value_kind kind)
{
    static const char *const kinds[] = {[HOLDS_COUNT] = "a count",    [HOLDS_AMOUNT] = "a number from 0 to 1e18",
                                        [HOLDS_SIGNED] = "a number",  [HOLDS_OBJECT] = "an object",
                                        [HOLDS_MAP] = "an object",    [HOLDS_LIST] = "a list",
                                        [HOLDS_COUNT_LIST] = "a list"};
    static const char *const types[] = {[JSON_OBJECT] = "an object", [JSON_ARRAY] = "a list", [JSON_STRING] = "text",
                                        [JSON_TRUE] = "true",        [JSON_FALSE] = "false",  [JSON_NULL] = "null"};
    struct label found = {"missing"};
    if (json_is_number(value))
        TEXT_FORMAT(found.text, "%g", json_number_value(value));
    else if (value)
        TEXT_COPY(found.text, types[json_typeof(value)]);
    return refuse(walk->error, "%s is %s, and should be %s\n  give a file as --json wrote it", walk->path + 1,
                  found.text, kinds[kind]);
}

static bool check_object(struct walk *walk, const json_t *object, const struct layout *layout);

static bool check_value(struct walk *walk, json_t *value, enum value_kind kind, const struct layout *inside)
{
    if (!is_of_kind(value, kind))
        return refuse_value(walk, value, kind);
    if (kind == HOLDS_OBJECT)
        return check_object(walk, value, inside);
    enum value_kind entry_kind = kind == HOLDS_COUNT_LIST ? HOLDS_COUNT : HOLDS_OBJECT;
    size_t length = strlen(walk->path), i;
    const char *key;
    json_t *entry;
    json_array_foreach(value, i, entry) {
        text_format(walk->path + length, sizeof walk->path - length, "[%zu]", i);
        if (!check_value(walk, entry, entry_kind, inside))
            return false;
    }
    json_object_foreach(value, key, entry) {
        text_format(walk->path + length, sizeof walk->path - length, ".%.20s", key);
        if (!check_value(walk, entry, entry_kind, inside))
            return false;
    }
    return true;
}

static bool is_allowed_gap(const struct walk *walk, const json_t *value, unsigned presence)
{
    if (!value)
        return !(presence & MEMBER_NEEDED) || walk->demand != SHAPE_WHOLE;
    return json_is_null(value) && (presence & MEMBER_NULLABLE);
}

static bool check_members(struct walk *walk, const json_t *object, const struct members *members)
{
    if ((members->presence & MEMBER_UNCHECKED) || (members->applies && !members->applies(object)))
        return true;
    if (!members->fields)
        return check_object(walk, object, members->inside);
    size_t length = strlen(walk->path);
    for (const struct result_field *const *field = members->fields; *field; field++) {
        json_t *value = get(object, *field);
        if (is_allowed_gap(walk, value, members->presence))
            continue;
        text_format(walk->path + length, sizeof walk->path - length, ".%s", (*field)->key);
        if (!check_value(walk, value, (*field)->kind, members->inside))
            return false;
    }
    walk->path[length] = '\0';
    return true;
}

static bool check_object(struct walk *walk, const json_t *object, const struct layout *layout)
{
    for (const struct members *members = layout->members; !members_are_end(members); members++)
        if (!check_members(walk, object, members))
            return false;
    return true;
}

bool shape_check(const json_t *result, enum shape_demand demand, struct error *error)
{
    const struct layout *layout = layout_of_result(result);
    return !layout || check_object(&(struct walk){demand, "", error}, result, layout);
}
