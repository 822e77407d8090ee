#include "results/compare/differences.h"

#include "base/text.h"
#include "results/model/middleware.h"

/* Where output goes, and what it is called, changes no figure. */
static bool changes_no_figure(const char *key)
{
    static const struct result_field *const options[] = {CONFIG_JSON,
                                                         CONFIG_HTML,
                                                         CONFIG_CSV,
                                                         CONFIG_MARKDOWN,
                                                         CONFIG_HLOG,
                                                         CONFIG_JUNIT,
                                                         CONFIG_SAMPLES,
                                                         CONFIG_STATS_FILE,
                                                         CONFIG_SUMMARY_FILE,
                                                         CONFIG_LATENCY_FILE,
                                                         CONFIG_LABEL,
                                                         CONFIG_QUIET,
                                                         CONFIG_NO_DISPLAY_STATS,
                                                         CONFIG_REQUIRE,
                                                         CONFIG_REPEAT,
                                                         CONFIG_DOMAIN_ID};
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (text_is(key, options[i]->key))
            return true;
    return false;
}

static void append_value(json_t *values, json_t *value)
{
    json_array_append_new(values, value ? json_incref(value) : json_object());
}

/* A new array, with that member of each object. */
static json_t *members_of(const json_t *objects, const char *key)
{
    json_t *members = json_array(), *object;
    size_t i;
    json_array_foreach(objects, i, object)
        append_value(members, json_object_get(object, key));
    return members;
}

static bool differ(const json_t *values)
{
    const json_t *first = NULL, *value;
    size_t i;
    json_array_foreach(values, i, value) {
        if (difference_is_absent(value))
            continue;
        if (first && !json_equal(first, value))
            return true;
        first = value;
    }
    return false;
}

/* A new object, with every key that any of the objects has. */
static json_t *union_of(const json_t *objects)
{
    json_t *all = json_object(), *object;
    size_t i;
    json_array_foreach(objects, i, object)
        json_object_update_missing(all, object);
    return all;
}

/* Takes the values over. Those that are objects are compared member by member. */
static void add_tree(json_t *differences, const char *path, json_t *values)
{
    json_t *keys = union_of(values), *name = json_text(path), *unused;
    const char *key;
    if (differ(values))
        json_object_set(differences, json_string_value(name), values);
    json_object_foreach(keys, key, unused) {
        char below[256];
        TEXT_FORMAT(below, "%s.%s", path, key);
        if (!changes_no_figure(key))
            add_tree(differences, below, members_of(values, key));
    }
    json_decref(name);
    json_decref(keys);
    json_decref(values);
}

/* A new object: the middleware's settings, and null for each that only others of the same library have. */
static json_t *settings_among(const json_t *middleware, const json_t *by_library)
{
    json_t *settings = json_object(), *all = json_object_get(by_library, get_text(middleware, FIELD_NAME)), *unused;
    const char *name;
    if (!json_is_object(middleware) || !get(middleware, FIELD_PRESET))
        return settings;
    json_t *own = middleware_comparable_values(middleware);
    json_object_foreach(all, name, unused)
        json_object_set_new(settings, name, json_null());
    json_object_update(settings, own);
    json_decref(own);
    return settings;
}

/* `whose` names an end that has settings of its own, or is empty. */
static void add_settings(json_t *differences, const char *whose, const json_t *middlewares)
{
    json_t *by_library = json_object(), *sides = json_array(), *each;
    const char *name;
    size_t i;
    json_array_foreach(middlewares, i, each) {
        json_t *values = middleware_comparable_values(each);
        json_object_update_missing(values, json_object_get(by_library, get_text(each, FIELD_NAME)));
        json_object_set_new(by_library, get_text(each, FIELD_NAME), values);
    }
    json_array_foreach(middlewares, i, each)
        json_array_append_new(sides, settings_among(each, by_library));
    json_t *names = union_of(sides);
    json_object_foreach(names, name, each) {
        char what[512];
        TEXT_FORMAT(what, "%s%s%s", whose, whose[0] ? ": " : "", name);
        bool is_listed_elsewhere = text_is(name, FIELD_PRESET->key) || text_is(name, FIELD_VERSION->key);
        if (whose[0] || !is_listed_elsewhere)
            add_tree(differences, what, members_of(sides, name));
    }
    json_decref(names);
    json_decref(sides);
    json_decref(by_library);
}

/* An end that has no settings of its own has the result's. */
static void add_settings_of_every_end(json_t *differences, const json_t *results)
{
    json_t *middlewares = members_of(results, FIELD_MIDDLEWARE->key), *ends = json_array(), *each;
    const char *name;
    size_t i;
    add_settings(differences, "", middlewares);
    json_array_foreach(results, i, each)
        json_array_append_new(ends, middleware_of_other_ends(each));
    json_t *names = union_of(ends), *unused;
    json_object_foreach(names, name, unused) {
        json_t *of_end = json_copy(middlewares);
        json_array_foreach(ends, i, each)
            if (json_object_get(each, name))
                json_array_set(of_end, i, json_object_get(each, name));
        add_settings(differences, name, of_end);
        json_decref(of_end);
    }
    json_decref(names);
    json_decref(ends);
    json_decref(middlewares);
}

/* A new array. A transport without a middleware records the defaults of the options that choose one, and ignores them.
 */
static json_t *options_of(const json_t *results)
{
    static const struct result_field *const ignored[] = {CONFIG_MIDDLEWARE, CONFIG_PRESET, CONFIG_RECEIVE};
    json_t *configs = json_array(), *result;
    size_t i;
    json_array_foreach(results, i, result) {
        json_t *config = json_copy(get(result, FIELD_CONFIG));
        for (size_t j = 0; j < COUNT_OF(ignored) && json_is_null(get(result, FIELD_MIDDLEWARE)); j++)
            remove_field(config, ignored[j]);
        append_value(configs, config);
        json_decref(config);
    }
    return configs;
}

bool difference_is_setting(const char *what)
{
    static const char *const others[] = {"host", "config", "middleware", "path", "qos"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (strcspn(what, ".") == strlen(others[i]) && strncmp(what, others[i], strlen(others[i])) == 0)
            return false;
    return true;
}

json_t *differences_find(const json_t *results)
{
    json_t *differences = json_object(), *libraries = json_array(), *verdicts = json_array(), *policies = json_array();
    const json_t *result;
    size_t i;
    json_array_foreach(results, i, result) {
        const json_t *middleware = get(result, FIELD_MIDDLEWARE);
        if (json_is_object(middleware))
            json_array_append_new(
                libraries, json_sprintf("%s %s", middleware_title(middleware), get_text(middleware, FIELD_VERSION)));
        else
            append_value(libraries, NULL);
        append_value(verdicts, get(get(result, FIELD_PATH), FIELD_VERDICT));
        append_value(policies, get(json_array_get(get(result, FIELD_POLICIES), 0), FIELD_SUMMARY));
    }
    add_tree(differences, "host", members_of(results, FIELD_HOST->key));
    add_tree(differences, "config", options_of(results));
    add_tree(differences, "middleware", libraries);
    add_settings_of_every_end(differences, results);
    add_tree(differences, "path.verdict", verdicts);
    add_tree(differences, "qos", policies);
    return differences;
}
