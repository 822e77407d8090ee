#include "results/model/merge.h"

#include "base/memory.h"
#include "base/text.h"
#include "results/model/losses.h"
#include "results/model/merge_rules.h"
#include "results/model/naming.h"
#include "results/model/workload.h"
#include "results/stats/distribution.h"

#include <math.h>

/* A derived time that was not positive went into its histogram as 0. The merged figures show it as null again. */
static void keep_missing(json_t *row, const json_t *parts, const struct result_field *field)
{
    json_t *merged = get(row, field), *part, *value;
    size_t i;
    const char *statistic;
    json_array_foreach(parts, i, part) {
        const json_t *distribution = get(part, field);
        if (!get(distribution, FIELD_NOTE))
            continue;
        put_shared(merged, FIELD_NOTE, get(distribution, FIELD_NOTE));
        if (json_is_null(get(distribution, FIELD_MEAN))) {
            put(merged, FIELD_MEAN, json_null());
            put(merged, FIELD_STDDEV, json_null());
        }
        json_object_foreach(merged, statistic, value)
            if (json_is_integer(value) && json_integer_value(value) == 0)
                json_object_set_new(merged, statistic, json_null());
    }
}

/* From the merged round trips, since the one-way histograms have been rounded twice. */
static json_t *derive_one_way(const json_t *row)
{
    struct histogram *round_trips = allocate_scratch(sizeof *round_trips);
    distribution_load(get(row, get(row, FIELD_SERVICE_NS) ? FIELD_SERVICE_NS : FIELD_ROUND_TRIP_NS), round_trips);
    struct optional return_leg_ns = get_optional(row, FIELD_RETURN_LEG_NS);
    json_t *one_way =
        return_leg_ns.known ? distribution_less(round_trips, return_leg_ns.value) : distribution_halved(round_trips);
    free(round_trips);
    return one_way;
}

static json_t *merge_row(json_t *parts, const struct layout *layout)
{
    json_t *row = merge_objects(parts, layout);
    if (get(row, FIELD_ONE_WAY_NS))
        put(row, FIELD_ONE_WAY_NS, derive_one_way(row));
    if (get(row, FIELD_RETURN_LEG_NS)) {
        keep_missing(row, parts, FIELD_LATENCY_NS);
        keep_missing(row, parts, FIELD_SERVICE_NS);
    }
    workload_put_shares(get(row, FIELD_DEADLINE));
    put_shared(row, FIELD_REPETITIONS, parts);
    return row;
}

/* A search that confirmed no rate ranks below every other. */
static double rank_of(const json_t *search)
{
    struct optional rate = get_optional(search, FIELD_MAX_SUSTAINED_RATE);
    return rate.known ? rate.value : 0;
}

/* The search with the median answer; of the two in the middle, the lower. */
static json_t *median_of(const json_t *parts)
{
    size_t i, j;
    json_t *part, *other;
    json_array_foreach(parts, i, part) {
        size_t lower = 0;
        json_array_foreach(parts, j, other)
            lower += rank_of(other) < rank_of(part) || (rank_of(other) == rank_of(part) && j < i);
        if (lower == (json_array_size(parts) - 1) / 2)
            return part;
    }
    return NULL;
}

static json_t *merge_search(json_t *parts)
{
    json_t *search = json_copy(median_of(parts));
    put_shared(search, FIELD_REPETITIONS, parts);
    return search;
}

/* For each name of a row, the list of its repetitions. The trials of a search differ from run to run, so each is in a
 * list of its own, and gets the number of its repetition. */
static json_t *group_by_name(const json_t *results, const struct result_field *list)
{
    json_t *groups = json_object(), *result, *row;
    size_t i;
    const char *name;
    json_array_foreach(results, i, result) {
        json_t *index = naming_index(get(result, list), ~0U);
        json_object_foreach(index, name, row) {
            char group[600];
            TEXT_FORMAT(group, "%s/%zu", name, get(row, FIELD_TRIAL) ? i + 1 : 0);
            if (!json_object_get(groups, group))
                json_object_set_new(groups, group, json_array());
            json_array_append(json_object_get(groups, group), row);
            if (get(row, FIELD_TRIAL))
                put_count(row, FIELD_REPETITION, i + 1);
        }
        json_decref(index);
    }
    return groups;
}

static json_t *merge_group(json_t *parts, struct layout_entry list)
{
    json_t *first = json_array_get(parts, 0);
    if (get(first, FIELD_TRIAL))
        return json_incref(first);
    if (list.field == FIELD_SEARCHES)
        return merge_search(parts);
    return merge_row(parts, list.inside);
}

/* Merges `rows`, `baseline` or `searches`. A market's overall row stays last, after every repetition's trials. */
static void merge_list(json_t *merged, const json_t *results, const struct result_field *field)
{
    struct layout_entry list = {field, layout_find(layout_of_result(merged), field->key).inside};
    json_t *groups = group_by_name(results, field), *rows = json_array(), *overall = json_array(), *parts;
    const char *name;
    json_object_foreach(groups, name, parts) {
        bool is_overall = text_is(get_text(json_array_get(parts, 0), FIELD_PHASE), "overall");
        json_array_append_new(is_overall ? overall : rows, merge_group(parts, list));
    }
    json_array_extend(rows, overall);
    put(merged, field, rows);
    json_decref(overall);
    json_decref(groups);
}

/* The result's answer is that of its first search, and the delivered rate is from a repetition that gave it. */
static void merge_searches(json_t *merged, const json_t *results)
{
    merge_list(merged, results, FIELD_SEARCHES);
    put_shared(merged, FIELD_MAX_SUSTAINED_RATE,
               get(json_array_get(get(merged, FIELD_SEARCHES), 0), FIELD_MAX_SUSTAINED_RATE));
    size_t i;
    const json_t *result;
    json_array_foreach(results, i, result)
        if (json_equal(get(result, FIELD_MAX_SUSTAINED_RATE), get(merged, FIELD_MAX_SUSTAINED_RATE)))
            put_shared(merged, FIELD_MAX_DELIVERED_RATE, get(result, FIELD_MAX_DELIVERED_RATE));
}

/* One repetition's failure, unproven path or warning is the merged result's too. */
static void add_outcome(json_t *merged, const json_t *result)
{
    if (!text_is(get_text(result, FIELD_STATUS), "ok")) {
        put_shared(merged, FIELD_STATUS, get(result, FIELD_STATUS));
        put_shared(merged, FIELD_COMPLETE, get(result, FIELD_COMPLETE));
        put_shared(merged, FIELD_ERROR, get(result, FIELD_ERROR));
    }
    if (json_is_false(get(get(result, FIELD_PATH), FIELD_VERIFIED)) && json_array_size(get(result, FIELD_ROWS)))
        put_shared(merged, FIELD_PATH, get(result, FIELD_PATH));
    size_t i;
    json_t *warning;
    size_t earlier = json_array_size(get(merged, FIELD_WARNINGS));
    json_array_foreach(get(result, FIELD_WARNINGS), i, warning)
        if (!result_has_warning_like(merged, earlier, json_string_value(warning)))
            result_add_warning(merged, warning);
}

json_t *merge_results(const json_t *results)
{
    json_t *merged = json_deep_copy(json_array_get(results, 0)), *result, *unused;
    const struct layout *layout = layout_of_result(merged);
    const char *key;
    json_object_foreach(json_array_get(results, 0), key, unused) {
        struct layout_entry entry = layout_find(layout, key);
        if (entry.field && entry.field->merge != MERGE_FIRST && entry.field->merge != MERGE_ANEW)
            put(merged, entry.field, merge_field(results, entry));
    }
    size_t i;
    json_array_foreach(results, i, result)
        add_outcome(merged, result);
    json_t *images = get(merged, FIELD_IMAGE_RETRIEVAL);
    if (images)
        put(images, FIELD_IMAGE_RATE,
            json_real(get_number(images, FIELD_RECEIVED) / fmax(get_number(images, FIELD_SECONDS), 1e-9)));
    merge_list(merged, results, FIELD_ROWS);
    if (get(merged, FIELD_BASELINE))
        merge_list(merged, results, FIELD_BASELINE);
    if (get(merged, FIELD_SEARCHES))
        merge_searches(merged, results);
    remove_field(merged, FIELD_SLOWEST_ECHOER);
    losses_explain(merged);
    put_count(merged, FIELD_REPETITION_COUNT, json_array_size(results));
    return merged;
}
