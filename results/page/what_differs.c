#include "results/page/what_differs.h"

#include "results/compare/differences.h"

enum { MOST_NAMED = 6, MOST_IN_COLUMNS = 6 };

static const struct column by_value_columns[] = {{"What"}, {"In"}, {"Value"}, {0}};

/* An option is named as it is typed. */
static const char *name_of(struct arena *arena, const char *what)
{
    static const char prefix[] = "config.";
    if (text_is(what, "qos"))
        return "QoS";
    if (strncmp(what, prefix, strlen(prefix)) != 0)
        return say(arena, "%s", what);
    char *name = arena_array(arena, strlen(what), 1);
    text_format(name, strlen(what), "--%s", what + strlen(prefix));
    for (char *underscore = strchr(name, '_'); underscore; underscore = strchr(underscore, '_'))
        *underscore = '-';
    return name;
}

static const char *setting_text(struct arena *arena, const json_t *value)
{
    if (json_is_string(value))
        return json_string_value(value)[0] ? say(arena, "%s", json_string_value(value)) : "empty";
    if (json_is_boolean(value))
        return json_is_true(value) ? "yes" : "no";
    if (json_is_null(value) || (json_is_array(value) && json_array_size(value) == 0))
        return "not set";
    const char *text = "";
    for (size_t i = 0; i < json_array_size(value); i++)
        text = join(arena, text, ", ", setting_text(arena, json_array_get(value, i)));
    return json_is_number(value) ? say(arena, "%.15g", json_number_value(value)) : text;
}

static const char *value_text(struct arena *arena, const char *what, const json_t *value)
{
    return json_is_null(value) && difference_is_setting(what) ? "the default" : setting_text(arena, value);
}

static const char *labels_text(struct arena *arena, const json_t *labels)
{
    const char *text = "";
    size_t count = json_array_size(labels);
    for (size_t i = 0; i < count && i < MOST_NAMED; i++)
        text = join(arena, text, "; ", say(arena, "%s", json_string_value(json_array_get(labels, i))));
    return count > MOST_NAMED ? say(arena, "%s and %zu more", text, count - MOST_NAMED) : text;
}

/* The key that most of many results have, provided that each has some value; or NULL. */
static const char *usual_value(json_t *by_value, size_t results)
{
    const char *value, *usual = NULL;
    json_t *labels;
    size_t counted = 0;
    json_object_foreach(by_value, value, labels) {
        counted += json_array_size(labels);
        if (json_array_size(labels) > 2 && 2 * json_array_size(labels) > results)
            usual = value;
    }
    return counted == results && json_object_size(by_value) > 1 ? usual : NULL;
}

static void add_line(struct table *table, const char *name, const char *labels, const char *value)
{
    table_add_empty_row(table);
    table_put(table, name);
    table_put(table, labels);
    table_put(table, say(table->arena, "%s", value));
}

static void add_by_value(struct table *table, const struct readings *readings, const char *what, const json_t *values)
{
    const char *name = name_of(table->arena, what);
    json_t *by_value = json_object(), *each;
    const char *value;
    size_t i;
    json_array_foreach(values, i, each) {
        if (difference_is_absent(each))
            continue;
        value = value_text(table->arena, what, each);
        if (!json_object_get(by_value, value))
            json_object_set_new(by_value, value, json_array());
        json_array_append_new(json_object_get(by_value, value), json_text(readings->sources[i].label));
    }
    const char *usual = usual_value(by_value, readings->source_count);
    json_object_foreach(by_value, value, each) {
        if (value == usual)
            continue;
        add_line(table, name, labels_text(table->arena, each), value);
        name = "";
    }
    if (usual)
        add_line(table, name, "all the others", usual);
    json_decref(by_value);
}

/* Whether a plan's axis has put the thing into the label of some result. */
static bool is_axis(const struct readings *readings, const char *name)
{
    for (size_t i = 0; i < readings->source_count; i++)
        if (json_object_get(get(get(readings->sources[i].result, FIELD_PLAN), FIELD_AXES), name + strspn(name, "-")))
            return true;
    return false;
}

static void add_by_result(struct table *table, const char *what, const json_t *values)
{
    const char *name = name_of(table->arena, what);
    size_t i;
    const json_t *value;
    table_add_empty_row(table);
    table_put(table, name);
    json_array_foreach(values, i, value) {
        table_put(table, difference_is_absent(value) ? "-" : value_text(table->arena, what, value));
        if (difference_is_absent(value))
            table_note(table, "A dash is for a result that has no such option or setting.");
    }
}

static json_t *differences_among(const struct readings *readings)
{
    json_t *results = json_array();
    for (size_t i = 0; i < readings->source_count; i++)
        json_array_append(results, (json_t *)readings->sources[i].result);
    json_t *differences = differences_find(results);
    json_decref(results);
    return differences;
}

struct table what_differs_table(struct arena *arena, const struct readings *readings)
{
    bool few = readings->source_count <= MOST_IN_COLUMNS;
    struct table table = table_new(arena, FORM_PAGE, few ? (const struct column[]){{"What"}, {0}} : by_value_columns);
    for (size_t i = 0; few && i < readings->source_count; i++)
        table_add_columns(&table, (const struct column[]){{readings->sources[i].label}, {0}});
    json_t *differences = differences_among(readings), *values;
    const char *what;
    json_object_foreach(differences, what, values) {
        if (few)
            add_by_result(&table, what, values);
        else
            add_by_value(&table, readings, what, values);
    }
    json_decref(differences);
    return table;
}

struct table what_differs_briefly(struct arena *arena, const struct readings *readings, size_t *settings)
{
    struct table table = table_new(arena, FORM_PAGE, by_value_columns);
    json_t *differences = differences_among(readings), *values;
    const char *what;
    *settings = 0;
    json_object_foreach(differences, what, values) {
        if (difference_is_setting(what))
            ++*settings;
        else if (!is_axis(readings, name_of(arena, what)))
            add_by_value(&table, readings, what, values);
    }
    json_decref(differences);
    return table;
}
