/* The fields of a result, and how to read and write them. Code names a field by its declaration in field_table.h, as in
 * get_count(row, FIELD_LOST), so a misspelt one does not compile. */
#pragma once

#include "base/io/json_keys.h"

#include <stdbool.h>

enum value_kind {
    HOLDS_COUNT,  /* a whole number, not negative */
    HOLDS_AMOUNT, /* a number, not negative */
    HOLDS_SIGNED,
    HOLDS_FLAG,
    HOLDS_TEXT,
    HOLDS_OBJECT,
    HOLDS_LIST, /* of objects */
    HOLDS_MAP,  /* of objects, under keys that are data, such as cookies */
    HOLDS_COUNT_LIST,
    HOLDS_TEXT_LIST,
    HOLDS_TEXT_MAP,
    HOLDS_ANYTHING,
};

/* How the values that the repetitions of a test have for a field become one. */
enum merge_rule {
    MERGE_FIRST, /* it describes the test, or is part of something that is merged as a whole */
    MERGE_SUM,
    MERGE_MAX,
    MERGE_MEAN,       /* weighted by each repetition's duration_ns */
    MERGE_ANY,        /* true if any repetition's is */
    MERGE_ALL,        /* false if any repetition's is */
    MERGE_FAILURE,    /* the first reason that is not "sustained" */
    MERGE_HISTOGRAMS, /* the distribution of all their samples; of a map, for each key */
    MERGE_MEMBERS,    /* each field of the object by its own rule */
    MERGE_ENTRIES,    /* the same, for the entries of a list that describe the same subscriber, store or process */
    MERGE_IN_TIME,    /* one repetition's intervals after another's */
    MERGE_ANEW,       /* merge.c works it out from other fields */
};

struct result_field {
    const char *key;
    enum value_kind kind;
    const char *unit; /* "" for none */
    enum merge_rule merge;
    const char *meaning;
};

/* Each is an array of one, so that its name is a pointer that static tables can hold. */
#define FIELD(name, ...) extern const struct result_field name[1];
#include "results/model/field_table.h"
#undef FIELD

/* A list of fields that ends with NULL, for static tables. */
#define EACH(...) ((const struct result_field *const[]){__VA_ARGS__, NULL})

/* NULL if the object lacks the field, or if either argument is NULL. */
static inline json_t *get(const json_t *object, const struct result_field *field)
{
    return field ? json_object_get(object, field->key) : NULL;
}

/* These three give 0 or "" for what is missing or null. Where that could change a decision, use get_optional. */
static inline uint64_t get_count(const json_t *object, const struct result_field *field)
{
    return json_get_count(object, field->key);
}

static inline double get_number(const json_t *object, const struct result_field *field)
{
    return json_get_number(object, field->key);
}

static inline const char *get_text(const json_t *object, const struct result_field *field)
{
    return json_get_text(object, field->key);
}

struct optional {
    bool known; /* false if the field is missing, null or no number */
    double value;
};

static inline struct optional get_optional(const json_t *object, const struct result_field *field)
{
    const json_t *value = get(object, field);
    return (struct optional){json_is_number(value), json_number_value(value)};
}

/* Takes the value over. This and put_shared do nothing with a NULL value. */
static inline void put(json_t *object, const struct result_field *field, json_t *owned)
{
    json_object_set_new(object, field->key, owned);
}

/* The caller keeps its own reference to the value. */
static inline void put_shared(json_t *object, const struct result_field *field, json_t *value)
{
    json_object_set(object, field->key, value);
}

static inline void put_count(json_t *object, const struct result_field *field, uint64_t count)
{
    json_put_count(object, field->key, count);
}

static inline void put_text(json_t *object, const struct result_field *field, const char *text)
{
    json_put_text(object, field->key, text);
}

static inline void add_count(json_t *object, const struct result_field *field, uint64_t count)
{
    json_add_count(object, field->key, count);
}

static inline void remove_field(json_t *object, const struct result_field *field)
{
    json_object_del(object, field->key);
}
