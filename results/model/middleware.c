#include "results/model/middleware.h"

#include "base/middleware_names.h"
#include "base/text.h"
#include "results/model/naming.h"

enum { MOST_LINES = 8 };

#define INDENT "             "

static const json_t *setting_of(const json_t *middleware, const char *name)
{
    return json_object_get(get(middleware, FIELD_SETTINGS), name);
}

static bool is_addressing(const json_t *setting)
{
    return json_is_true(get(setting, FIELD_ADDRESSING));
}

static bool is_chosen_by(const json_t *setting, const char *chooser)
{
    return text_is(get_text(setting, FIELD_FROM), chooser) && !is_addressing(setting);
}

json_t *middleware_comparable_values(const json_t *middleware)
{
    json_t *values = json_pack("{sO* sO*}", FIELD_PRESET->key, get(middleware, FIELD_PRESET), FIELD_VERSION->key,
                               get(middleware, FIELD_VERSION));
    json_t *settings = get(middleware, FIELD_SETTINGS), *setting;
    const char *name;
    json_object_foreach(settings, name, setting)
        if (!is_addressing(setting))
            json_object_set(values, name, get(setting, FIELD_VALUE));
    return values;
}

json_t *middleware_differences(const json_t *base, const json_t *other)
{
    json_t *sides[] = {middleware_comparable_values(base), middleware_comparable_values(other)},
           *differences = json_object(), *value;
    const char *name;
    for (size_t side = 0; side < COUNT_OF(sides); side++)
        json_object_foreach(sides[side], name, value)
            if (!json_equal(value, json_object_get(sides[!side], name)) &&
                !is_addressing(setting_of(side ? base : other, name)))
                json_object_set_new(differences, name,
                                    json_pack("{sO? sO?}", FIELD_BASE->key, json_object_get(sides[0], name),
                                              FIELD_NEW->key, json_object_get(sides[1], name)));
    json_decref(sides[0]);
    json_decref(sides[1]);
    return differences;
}

static void add_link(json_t *middleware, json_t *link)
{
    size_t i;
    json_t *known;
    if (!get(middleware, FIELD_LINKS))
        put(middleware, FIELD_LINKS, json_array());
    json_array_foreach(get(middleware, FIELD_LINKS), i, known)
        if (json_equal(known, link))
            return;
    json_array_append(get(middleware, FIELD_LINKS), link);
}

void middleware_record_link(json_t *result, json_t *described, const char *reliability, uint64_t max_size)
{
    json_t *first = get(result, FIELD_MIDDLEWARE);
    if (!described)
        return;
    if (!json_is_object(first)) {
        put(result, FIELD_MIDDLEWARE, described);
        return;
    }
    json_t *differences = middleware_differences(first, described), *difference;
    json_t *link = json_pack("{ss sI s{}}", FIELD_RELIABILITY->key, reliability, FIELD_MAX_SIZE_BYTES->key,
                             (json_int_t)max_size, FIELD_SETTINGS->key);
    const char *name;
    json_object_foreach(differences, name, difference) {
        json_t *setting = json_object_get(get(described, FIELD_SETTINGS), name);
        json_object_set(get(link, FIELD_SETTINGS), name, setting ? setting : json_null());
    }
    if (json_object_size(differences))
        add_link(first, link);
    json_decref(link);
    json_decref(differences);
    json_decref(described);
}

/* The first of the differences that the user made, or NULL. Under one preset, ddsweep's own choices follow from each
 * end's role and host. */
static const char *find_users_difference(json_t *differences, const json_t *ours, const json_t *theirs)
{
    const char *name;
    const json_t *difference;
    json_object_foreach(differences, name, difference)
        if (text_is(name, FIELD_PRESET->key) || is_chosen_by(setting_of(ours, name), "user") ||
            is_chosen_by(setting_of(theirs, name), "user"))
            return name;
    return NULL;
}

static void warn_of_end(const char *who, json_t *differences, const json_t *theirs, const json_t *ours,
                        struct notes *warnings)
{
    const char *setting = find_users_difference(differences, ours, theirs);
    if (json_object_get(differences, FIELD_VERSION->key))
        notes_add(warnings,
                  "build every end with the same %s, because %s has version %s and this end %s, so the two directions "
                  "are not alike",
                  middleware_title(ours), who, get_text(theirs, FIELD_VERSION), get_text(ours, FIELD_VERSION));
    if (setting)
        notes_add(warnings,
                  "give every end the same --preset and settings file, because the ends' settings differ (%s: "
                  "%s), so the two directions are not alike",
                  who, setting);
}

void middleware_record_end(json_t *entry, const char *who, json_t *theirs, const json_t *ours, struct notes *warnings)
{
    if (!json_is_object(theirs) || !json_is_object(ours) || get(entry, FIELD_MIDDLEWARE))
        return;
    json_t *differences = middleware_differences(ours, theirs);
    if (!text_is(get_text(ours, FIELD_NAME), get_text(theirs, FIELD_NAME))) {
        put(entry, FIELD_MIDDLEWARE, json_deep_copy(theirs));
        notes_add(warnings,
                  "%s uses %s and this end %s, so a one-way time that is derived from a round trip mixes the two", who,
                  middleware_title(theirs), middleware_title(ours));
    } else if (json_object_size(differences)) {
        put(entry, FIELD_MIDDLEWARE, json_deep_copy(theirs));
        warn_of_end(who, differences, theirs, ours, warnings);
    }
    json_decref(differences);
}

json_t *middleware_of_other_ends(const json_t *result)
{
    static const struct result_field *const lists[] = {FIELD_SUBSCRIBERS, FIELD_PROCESSES};
    json_t *ends = json_object(), *end;
    for (size_t list = 0, i; list < COUNT_OF(lists); list++) {
        json_array_foreach(get(result, lists[list]), i, end) {
            if (json_is_object(get(end, FIELD_MIDDLEWARE)))
                json_object_set(ends, naming_end(end).text, get(end, FIELD_MIDDLEWARE));
        }
    }
    return ends;
}

static size_t count_chosen_by(const json_t *middleware, const char *chooser)
{
    size_t count = 0;
    const char *name;
    json_t *settings = get(middleware, FIELD_SETTINGS), *setting;
    json_object_foreach(settings, name, setting)
        count += is_chosen_by(setting, chooser);
    return count;
}

const char *middleware_title(const json_t *middleware)
{
    for (enum middleware_id id = 0; id < MIDDLEWARE_COUNT; id++)
        if (text_is(get_text(middleware, FIELD_NAME), middleware_names[id]))
            return middleware_titles[id];
    return middleware_titles[MIDDLEWARE_CYCLONE];
}

struct middleware_summary middleware_summarize(const json_t *middleware)
{
    struct middleware_summary summary;
    size_t ours = count_chosen_by(middleware, "ddsweep"), users = count_chosen_by(middleware, "user");
    bool is_tuned = text_is(get_text(middleware, FIELD_PRESET), "tuned");
    TEXT_FORMAT(summary.text, "%.20s %.20s %.20s", get_text(middleware, FIELD_PRESET), middleware_title(middleware),
                get_text(middleware, FIELD_VERSION));
    if (is_tuned)
        TEXT_APPEND(summary.text, ", with %zu setting%s of ddsweep's", ours, plural(ours));
    if (users && is_tuned)
        TEXT_APPEND(summary.text, " and %zu of yours", users);
    else if (users)
        TEXT_APPEND(summary.text, ", with %zu setting%s of yours", users, plural(users));
    return summary;
}

/* Counts a line of a list, and says whether to print it. In place of the first that does not fit, it prints a note. */
static bool has_room(FILE *out, size_t *lines, const struct result_field *list)
{
    if (++*lines == MOST_LINES + 1)
        fprintf(out, INDENT "and more: see middleware.%s in --json, or the report\n", list->key);
    return *lines <= MOST_LINES;
}

static void print_users_settings(FILE *out, const json_t *middleware)
{
    size_t lines = 0;
    const char *name;
    json_t *settings = get(middleware, FIELD_SETTINGS), *setting;
    json_object_foreach(settings, name, setting) {
        const char *value = get_text(setting, FIELD_VALUE);
        if (is_chosen_by(setting, "user") && has_room(out, &lines, FIELD_SETTINGS))
            fprintf(out, INDENT "%s = %.*s\n", name, (int)strcspn(value, "\n"), value);
    }
}

/* Consecutive settings with one reason share a line. An entry without a value is a QoS policy, which has a warning. */
static void print_not_applied(FILE *out, const json_t *list)
{
    size_t lines = 0;
    for (size_t first = 0, end = 0; first < json_array_size(list); first = end) {
        const json_t *entry = json_array_get(list, first);
        while (end < json_array_size(list) &&
               text_is(get_text(json_array_get(list, end), FIELD_WHY), get_text(entry, FIELD_WHY)))
            end++;
        if (!get(entry, FIELD_VALUE) || !has_room(out, &lines, FIELD_NOT_APPLIED))
            continue;
        fprintf(out, INDENT "not applied: %s", get_text(entry, FIELD_SETTING));
        if (end - first > 1)
            fprintf(out, " and %zu more", end - first - 1);
        fprintf(out, " (%s)\n", get_text(entry, FIELD_WHY));
    }
}

static void print_other_ends(FILE *out, const json_t *result)
{
    size_t lines = 0;
    const char *name;
    json_t *ends = middleware_of_other_ends(result), *middleware;
    json_object_foreach(ends, name, middleware)
        if (lines++ < MOST_LINES)
            fprintf(out, INDENT "%s differs: %s\n", name, middleware_summarize(middleware).text);
    if (lines > MOST_LINES)
        fprintf(out, INDENT "%zu more ends differ\n", lines - MOST_LINES);
    json_decref(ends);
}

void middleware_print_heading(FILE *out, const json_t *result)
{
    const json_t *middleware = get(result, FIELD_MIDDLEWARE);
    if (!json_is_object(middleware))
        return;
    fprintf(out, "  settings   %s%s\n", middleware_summarize(middleware).text,
            text_is(get_text(middleware, FIELD_PRESET), "tuned") ? "; for its defaults, use --preset stock" : "");
    print_users_settings(out, middleware);
    print_not_applied(out, get(middleware, FIELD_NOT_APPLIED));
    print_other_ends(out, result);
}
