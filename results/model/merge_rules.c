#include "results/model/merge_rules.h"

#include "base/memory.h"
#include "base/text.h"
#include "results/stats/distribution.h"

#include <inttypes.h>
#include <math.h>

enum { INTERVALS_KEPT = 240 };

/* The values that the objects have for the key. An object that lacks it adds nothing. */
static json_t *collect(const json_t *objects, const char *key)
{
    json_t *values = json_array();
    size_t i;
    const json_t *object;
    json_array_foreach(objects, i, object)
        json_array_append(values, json_object_get(object, key));
    return values;
}

static json_t *merge_distributions(const json_t *distributions)
{
    struct histogram *total = allocate_scratch(sizeof *total), *part = allocate_scratch(sizeof *part);
    size_t i;
    const json_t *distribution;
    json_array_foreach(distributions, i, distribution)
        if (distribution_load(distribution, part))
            histogram_add(total, part);
    json_t *merged = distribution_of(total);
    free(part);
    free(total);
    return merged;
}

static json_t *merge_distributions_by_cookie(const json_t *maps)
{
    json_t *merged = json_object(), *map, *unused;
    size_t i;
    const char *cookie;
    json_array_foreach(maps, i, map) {
        json_object_foreach(map, cookie, unused) {
            if (json_object_get(merged, cookie))
                continue;
            json_t *distributions = collect(maps, cookie);
            json_object_set_new(merged, cookie, merge_distributions(distributions));
            json_decref(distributions);
        }
    }
    return merged;
}

static json_t *merge_numbers(const json_t *parts, const struct result_field *field)
{
    double sum = 0, weighted = 0, weights = 0, most = 0;
    bool all_integers = true;
    size_t i;
    const json_t *part;
    json_array_foreach(parts, i, part) {
        struct optional number = get_optional(part, field);
        if (!number.known)
            continue;
        double weight = fmax(get_number(part, FIELD_DURATION_NS), 1); /* equal for parts that have no duration */
        sum += number.value;
        weighted += number.value * weight;
        weights += weight;
        most = fmax(most, number.value);
        all_integers &= json_is_integer(get(part, field));
    }
    if (field->merge == MERGE_MEAN)
        return json_real(weighted / weights);
    double merged = field->merge == MERGE_MAX ? most : sum;
    if (all_integers && fabs(merged) < 0x1p63)
        return json_integer((json_int_t)merged);
    return json_real(merged);
}

/* Shifts each repetition's intervals to begin where those of the one before it ended. */
static json_t *join_intervals(const json_t *lists)
{
    json_t *joined = json_array();
    uint64_t start_ns = 0;
    size_t i, j;
    json_t *list, *interval;
    json_array_foreach(lists, i, list) {
        json_array_foreach(list, j, interval) {
            json_t *moved = json_copy(interval);
            add_count(moved, FIELD_END_NS, start_ns);
            if (json_array_size(joined) < INTERVALS_KEPT)
                json_array_append(joined, moved);
            json_decref(moved);
        }
        start_ns += get_count(json_array_get(list, json_array_size(list) - 1), FIELD_END_NS);
    }
    return joined;
}

/* Names the subscriber, store or process that an entry describes. Hubs have no number, so their order tells them apart.
 */
static struct label identify(const json_t *entry, json_t *seen)
{
    struct label name;
    TEXT_FORMAT(name.text, "%.16s %" PRIu64 " %" PRIu64, get_text(entry, FIELD_ROLE), get_count(entry, FIELD_COOKIE),
                get_count(entry, FIELD_STORE));
    json_add_count(seen, name.text, 1);
    uint64_t namesakes = json_get_count(seen, name.text);
    TEXT_APPEND(name.text, " %" PRIu64, namesakes);
    return name;
}

static void insert_by_cookie(json_t *list, json_t *owned)
{
    size_t at = json_array_size(list);
    while (at > 0 && get_count(json_array_get(list, at - 1), FIELD_COOKIE) > get_count(owned, FIELD_COOKIE))
        at--;
    json_array_insert_new(list, at, owned);
}

/* Lists of subscribers, recoveries, stores or processes. A repetition may lack any entry, so positions do not match. */
static json_t *merge_entries(const json_t *lists, const struct layout *layout)
{
    json_t *groups = json_object(), *merged = json_array(), *list, *entry, *group;
    size_t i, j;
    json_array_foreach(lists, i, list) {
        json_t *seen = json_object();
        json_array_foreach(list, j, entry) {
            struct label name = identify(entry, seen);
            if (!json_object_get(groups, name.text))
                json_object_set_new(groups, name.text, json_array());
            json_array_append(json_object_get(groups, name.text), entry);
        }
        json_decref(seen);
    }
    const char *name;
    json_object_foreach(groups, name, group)
        insert_by_cookie(merged, merge_objects(group, layout));
    json_decref(groups);
    return merged;
}

static bool is_worse(const json_t *value, enum merge_rule rule)
{
    if (rule == MERGE_ANY)
        return json_is_true(value);
    if (rule == MERGE_ALL)
        return json_is_false(value);
    return json_is_string(value) && !text_is(json_string_value(value), "sustained");
}

static json_t *worst_of(const json_t *values, enum merge_rule rule)
{
    size_t i;
    json_t *value;
    json_array_foreach(values, i, value)
        if (is_worse(value, rule))
            return value;
    return json_array_get(values, 0);
}

/* `values` are what the parts have for the field. Where the first is null, the merged one is too. */
static json_t *merge_values(const json_t *parts, const json_t *values, struct layout_entry entry)
{
    json_t *first = json_array_get(values, 0);
    switch (entry.field->merge) {
    case MERGE_SUM:
    case MERGE_MAX:
    case MERGE_MEAN:
        if (json_is_number(first))
            return merge_numbers(parts, entry.field);
        break;
    case MERGE_ANY:
    case MERGE_ALL:
    case MERGE_FAILURE:
        return json_incref(worst_of(values, entry.field->merge));
    case MERGE_HISTOGRAMS:
        if (entry.field->kind == HOLDS_MAP)
            return merge_distributions_by_cookie(values);
        return merge_distributions(values);
    case MERGE_MEMBERS:
        if (json_is_object(first))
            return merge_objects(values, entry.inside);
        break;
    case MERGE_ENTRIES:
        return merge_entries(values, entry.inside);
    case MERGE_IN_TIME:
        return join_intervals(values);
    case MERGE_FIRST:
    case MERGE_ANEW: /* the first value holds the key's position until then */
        break;
    }
    return json_incref(first);
}

json_t *merge_field(const json_t *parts, struct layout_entry entry)
{
    json_t *values = collect(parts, entry.field->key), *merged = merge_values(parts, values, entry);
    json_decref(values);
    return merged;
}

json_t *merge_objects(const json_t *parts, const struct layout *layout)
{
    json_t *merged = json_object(), *part, *unused;
    size_t i;
    const char *key;
    json_array_foreach(parts, i, part) {
        json_object_foreach(part, key, unused) {
            if (json_object_get(merged, key))
                continue;
            struct layout_entry entry = layout_find(layout, key);
            if (entry.field)
                put(merged, entry.field, merge_field(parts, entry));
        }
    }
    return merged;
}
