#include "results/model/merge.h"

#include "base/memory.h"
#include "base/text.h"
#include "results/model/losses.h"
#include "results/model/naming.h"
#include "results/stats/distribution.h"

#include <inttypes.h>
#include <math.h>

enum { INTERVALS_KEPT = 240 };

static bool is_one_of(const char *key, const char *words)
{
    char padded[64];
    TEXT_FORMAT(padded, " %s ", key);
    return strstr(words, padded) != NULL;
}

/* What the objects have under the key. */
static json_t *column(const json_t *parts, const char *key)
{
    json_t *values = json_array();
    size_t i;
    const json_t *part;
    json_array_foreach(parts, i, part)
        json_array_append(values, get(part, key));
    return values;
}

static void add_distributions(struct histogram *total, const json_t *values)
{
    struct histogram *part = allocate_scratch(sizeof *part);
    size_t i;
    const json_t *value;
    json_array_foreach(values, i, value)
        if (distribution_load(value, part))
            histogram_add(total, part);
    free(part);
}

static json_t *merge_number(const json_t *parts, const char *key)
{
    double sum = 0, weighted = 0, weights = 0, most = 0;
    bool whole = true;
    size_t i;
    const json_t *part;
    json_array_foreach(parts, i, part) {
        double value = get_number(part, key),
               weight = json_is_number(get(part, key)) * fmax(get_number(part, "duration_ns"), 1);
        sum += value;
        weighted += value * weight;
        weights += weight;
        most = fmax(most, value);
        whole &= !json_is_real(get(part, key));
    }
    if (!whole)
        return json_real(text_is(key, "seconds") ? sum : weighted / weights);
    bool peaks =
        is_one_of(key, " longest_burst deepest_flight backlog_ns backlog_growth_ns max_rss_bytes resident_bytes ");
    double merged = peaks ? most : sum;
    return fabs(merged) < 0x1p63 ? json_integer((json_int_t)merged) : json_real(merged);
}

/* One repetition after another. */
static json_t *join_intervals(const json_t *lists)
{
    json_t *joined = json_array();
    uint64_t start_ns = 0;
    size_t i, j;
    json_t *list, *interval;
    json_array_foreach(lists, i, list) {
        json_array_foreach(list, j, interval) {
            json_t *moved = json_copy(interval);
            add_count(moved, "end_ns", start_ns);
            if (json_array_size(joined) < INTERVALS_KEPT)
                json_array_append(joined, moved);
            json_decref(moved);
        }
        start_ns += get_count(json_array_get(list, json_array_size(list) - 1), "end_ns");
    }
    return joined;
}

static json_t *merge_objects(const json_t *parts);

/* Whose entry of a list this is. Hubs have no number, and are told apart by their order. */
static struct label identify(const json_t *entry, json_t *seen)
{
    struct label name;
    TEXT_FORMAT(name.text, "%.16s %" PRIu64 " %" PRIu64, get_text(entry, "role"), get_count(entry, "cookie"),
                get_count(entry, "store"));
    add_count(seen, name.text, 1);
    uint64_t namesakes = get_count(seen, name.text);
    TEXT_APPEND(name.text, " %" PRIu64, namesakes);
    return name;
}

static void insert_by_cookie(json_t *list, json_t *owned)
{
    size_t at = json_array_size(list);
    while (at > 0 && get_count(json_array_get(list, at - 1), "cookie") > get_count(owned, "cookie"))
        at--;
    json_array_insert_new(list, at, owned);
}

/* Lists of subscribers, recoveries, stores or processes. A repetition may lack any entry, so places do not match. */
static json_t *merge_entries(const json_t *lists)
{
    json_t *groups = json_object(), *merged = json_array(), *list, *entry, *group;
    size_t i, j;
    json_array_foreach(lists, i, list) {
        json_t *seen = json_object();
        json_array_foreach(list, j, entry) {
            struct label name = identify(entry, seen);
            if (!get(groups, name.text))
                put(groups, name.text, json_array());
            json_array_append(get(groups, name.text), entry);
        }
        json_decref(seen);
    }
    const char *name;
    json_object_foreach(groups, name, group)
        insert_by_cookie(merged, merge_objects(group));
    json_decref(groups);
    return merged;
}

static json_t *merge_values(const json_t *values, const char *key)
{
    json_t *first = json_array_get(values, 0), *value;
    size_t i;
    if (text_is(key, "intervals"))
        return join_intervals(values);
    if (get(first, "too_few_samples")) {
        struct histogram *total = allocate_scratch(sizeof *total);
        add_distributions(total, values);
        json_t *merged = distribution_of(total);
        free(total);
        return merged;
    }
    if (json_is_object(first))
        return merge_objects(values);
    if (json_is_array(first))
        return merge_entries(values);
    /* The worst flag and the worst verdict stand. */
    json_array_foreach(values, i, value) {
        if (json_is_boolean(value) && json_is_true(value) == is_one_of(key, " preempted stolen echo "))
            return json_incref(value);
        if (text_is(key, "reason") && json_is_string(value) && !text_is(json_string_value(value), "sustained"))
            return json_incref(value);
    }
    return json_incref(first);
}

static json_t *merge_key(const json_t *parts, const char *key)
{
    static const char names[] =
        " size_bytes subscriber_count echoer_cookie cookie rate offered_rate provider_connections store topic ";
    json_t *values = column(parts, key);
    json_t *merged = json_is_number(json_array_get(values, 0)) && !is_one_of(key, names) ? merge_number(parts, key)
                                                                                         : merge_values(values, key);
    json_decref(values);
    return merged;
}

static json_t *merge_objects(const json_t *parts)
{
    json_t *merged = json_object(), *part, *value;
    size_t i;
    const char *key;
    json_array_foreach(parts, i, part)
        json_object_foreach(part, key, value)
            if (!get(merged, key))
                put(merged, key, merge_key(parts, key));
    return merged;
}

/* A derived time that was not positive went into its histogram as 0, and is missing from the pool's figures too. */
static void keep_missing(json_t *row, const json_t *parts, const char *key)
{
    json_t *merged = get(row, key), *part, *value;
    size_t i;
    const char *statistic;
    json_array_foreach(parts, i, part) {
        const json_t *own = get(part, key);
        if (!get(own, "note"))
            continue;
        json_object_set(merged, "note", get(own, "note"));
        if (json_is_null(get(own, "mean"))) {
            put(merged, "mean", json_null());
            put(merged, "stddev", json_null());
        }
        json_object_foreach(merged, statistic, value)
            if (json_is_integer(value) && json_integer_value(value) == 0)
                put(merged, statistic, json_null());
    }
}

static json_t *merge_row(json_t *parts)
{
    json_t *row = merge_objects(parts);
    if (get(row, "one_way_ns")) { /* derived anew, since its own histogram has been rounded twice */
        struct histogram *service = allocate_scratch(sizeof *service);
        distribution_load(get(row, get(row, "service_ns") ? "service_ns" : "round_trip_ns"), service);
        put(row, "one_way_ns",
            get(row, "return_leg_ns") ? distribution_less(service, get_number(row, "return_leg_ns"))
                                      : distribution_halved(service));
        free(service);
    }
    if (get(row, "return_leg_ns")) {
        keep_missing(row, parts, "latency_ns");
        keep_missing(row, parts, "service_ns");
    }
    json_object_set(row, "repetitions", parts);
    return row;
}

/* The one in the middle by its highest rate; of two, the lower. */
static json_t *median_of(const json_t *parts)
{
    size_t i, j;
    json_t *part, *other;
    json_array_foreach(parts, i, part) {
        size_t lower = 0;
        json_array_foreach(parts, j, other) {
            double difference = get_number(other, "max_sustained_rate") - get_number(part, "max_sustained_rate");
            lower += difference < 0 || (difference == 0 && j < i);
        }
        if (lower == (json_array_size(parts) - 1) / 2)
            return part;
    }
    return NULL;
}

static json_t *merge_search(json_t *parts)
{
    json_t *search = json_copy(median_of(parts));
    json_object_set(search, "repetitions", parts);
    return search;
}

/* The trials of searches differ from run to run, so each stays as it is. */
static json_t *merge_list(const json_t *results, const char *key, json_t *(*pool)(json_t *parts))
{
    json_t *groups = json_object(), *merged = json_array(), *result, *row;
    size_t i;
    const char *name;
    json_array_foreach(results, i, result) {
        json_t *index = naming_index(get(result, key), ~0U);
        json_object_foreach(index, name, row) {
            char own[600];
            TEXT_FORMAT(own, "%s/%zu", name, get(row, "trial") ? i + 1 : 0);
            if (!get(groups, own))
                put(groups, own, json_array());
            json_array_append(get(groups, own), row);
            if (get(row, "trial"))
                put_count(row, "repetition", i + 1);
        }
        json_decref(index);
    }
    for (int last = 0; last < 2; last++) {
        json_object_foreach(groups, name, row) {
            json_t *first = json_array_get(row, 0);
            if (text_is(get_text(first, "phase"), "overall") == last)
                json_array_append_new(merged, get(first, "trial") ? json_incref(first) : pool(row));
        }
    }
    json_decref(groups);
    return merged;
}

static void add_outcome(json_t *merged, const json_t *result)
{
    static const char *const outcome[] = {"status", "complete", "error"};
    for (size_t i = 0; !text_is(get_text(result, "status"), "ok") && i < COUNT_OF(outcome); i++)
        json_object_set(merged, outcome[i], get(result, outcome[i]));
    if (json_is_false(get(get(result, "path"), "verified")) && json_array_size(get(result, "rows")))
        json_object_set(merged, "path", get(result, "path"));
    size_t i;
    json_t *warning;
    json_array_foreach(get(result, "warnings"), i, warning)
        result_add_warning(merged, warning);
}

json_t *merge_results(const json_t *results)
{
    static const char *const summed[] = {"subscribers", "images", "fields_decoded", "processes"};
    json_t *merged = json_deep_copy(json_array_get(results, 0)), *result, *images;
    size_t i;
    json_array_foreach(results, i, result)
        add_outcome(merged, result);
    for (i = 0; i < COUNT_OF(summed); i++)
        if (get(merged, summed[i]))
            put(merged, summed[i], merge_key(results, summed[i]));
    if ((images = get(merged, "images")))
        put(images, "rate", json_real(get_number(images, "received") / fmax(get_number(images, "seconds"), 1e-9)));
    put(merged, "rows", merge_list(results, "rows", merge_row));
    if (get(merged, "baseline"))
        put(merged, "baseline", merge_list(results, "baseline", merge_row));
    if (get(merged, "searches")) {
        put(merged, "searches", merge_list(results, "searches", merge_search));
        json_object_set(merged, "max_sustained_rate",
                        get(json_array_get(get(merged, "searches"), 0), "max_sustained_rate"));
        json_array_foreach(results, i, result)
            if (json_equal(get(result, "max_sustained_rate"), get(merged, "max_sustained_rate")))
                json_object_set(merged, "max_delivered_rate", get(result, "max_delivered_rate"));
    }
    json_object_del(merged, "slowest_echoer");
    losses_explain(merged);
    put_count(merged, "repetitions", json_array_size(results));
    return merged;
}
