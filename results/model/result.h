/* The result model is the JSON document itself, so a live run and a saved file are rendered by the same code.
 * docs/results.md describes it. */
#pragma once

#include "base/io/json_text.h"
#include "base/notes.h"

#include <jansson.h>
#include <stdint.h>

#define RESULT_FORMAT 1

/* Takes over `config`, and records this host. */
json_t *result_new(const char *test, json_t *config);

/* Sets the status from the error, which may be clear, and says where any messages were lost. */
void result_finish(json_t *result, const struct notes *warnings, const struct error *error);

/* Unless the result has that warning already. */
void result_add_warning(json_t *result, json_t *warning);

bool result_save(const json_t *result, const char *path, struct error *error);

/* Refuses a file that is not JSON, not a result, or newer than this program. */
json_t *result_load(const char *path, struct error *error);

static inline void put(json_t *object, const char *key, json_t *owned)
{
    json_object_set_new(object, key, owned);
}

static inline void put_count(json_t *object, const char *key, uint64_t count)
{
    put(object, key, json_integer((json_int_t)count));
}

static inline void put_text(json_t *object, const char *key, const char *text)
{
    put(object, key, json_text(text));
}

/* The getters give NULL, 0 or "" for what is missing. */
static inline json_t *get(const json_t *object, const char *key)
{
    return json_object_get(object, key);
}

static inline uint64_t get_count(const json_t *object, const char *key)
{
    const json_t *value = get(object, key);
    double real = json_real_value(value); /* some JSON tools write 1 as 1.0 */
    return real >= 1 && real < 0x1p63 ? (uint64_t)real : (uint64_t)json_integer_value(value);
}

static inline double get_number(const json_t *object, const char *key)
{
    return json_number_value(get(object, key));
}

static inline const char *get_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(get(object, key));
    return text ? text : "";
}

static inline void add_count(json_t *object, const char *key, uint64_t count)
{
    put_count(object, key, get_count(object, key) + count);
}
