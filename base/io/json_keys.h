/* Members of a JSON object by any key: one that is computed, or one of a document that is no result. A result's fields
 * have their own accessors, in results/model/field.h. */
#pragma once

#include "base/io/json_text.h"

#include <stdint.h>

/* The getters give 0 or "" for a member that is missing or of another type. */
static inline uint64_t json_get_count(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    double real = json_real_value(value); /* some JSON tools write 1 as 1.0 */
    if (real >= 1 && real < 0x1p63)
        return (uint64_t)real;
    return (uint64_t)json_integer_value(value);
}

static inline double json_get_number(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

static inline const char *json_get_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static inline void json_put_count(json_t *object, const char *key, uint64_t count)
{
    json_object_set_new(object, key, json_integer((json_int_t)count));
}

/* A whole rate stays an integer, for readers that expect one. Any other is rounded to thousandths. */
static inline json_t *json_rate(double hertz)
{
    json_int_t thousandths = (json_int_t)(hertz * 1000 + 0.5);
    return thousandths % 1000 ? json_real((double)thousandths / 1000) : json_integer(thousandths / 1000);
}

static inline void json_put_text(json_t *object, const char *key, const char *text)
{
    json_object_set_new(object, key, json_text(text));
}

static inline void json_add_count(json_t *object, const char *key, uint64_t count)
{
    json_put_count(object, key, json_get_count(object, key) + count);
}
