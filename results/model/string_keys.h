/* Lets the accessors take a string too, for the callers that do not name declared fields yet. */
#pragma once

static inline const char *key_of_field(const struct result_field *field)
{
    return field ? field->key : NULL;
}

static inline const char *key_of_string(const char *key)
{
    return key;
}

#define AS_FIELD(key)                                                                                                  \
    (&(struct result_field){_Generic((key), const struct result_field * : key_of_field, default : key_of_string)(key)})
#define get(object, key) get(object, AS_FIELD(key))
#define get_count(object, key) get_count(object, AS_FIELD(key))
#define get_number(object, key) get_number(object, AS_FIELD(key))
#define get_text(object, key) get_text(object, AS_FIELD(key))
#define put(object, key, ...) put(object, AS_FIELD(key), __VA_ARGS__)
#define put_count(object, key, ...) put_count(object, AS_FIELD(key), __VA_ARGS__)
#define put_text(object, key, ...) put_text(object, AS_FIELD(key), __VA_ARGS__)
#define add_count(object, key, ...) add_count(object, AS_FIELD(key), __VA_ARGS__)
